// A rule's profile card, and two of them side by side.

const sizePlots = new Map([...document.querySelectorAll(".plots figure")].map((plot) => [plot.dataset.rule, plot]));

function markLink(rule, axiom) {
  const { state } = cellOf(rule, axiom);
  const words = `${axiom.title}: ${VERDICTS[state]}`;
  return el("a", { class: `mark ${state}`, href: cellAddress(rule, axiom), title: words, "aria-label": words }, data.marks[state]);
}

// A row of marks for each group.
function groupStrips(rule) {
  return el("div", { class: "strips" }, groups.map((group) => {
    const members = axiomsOf(group);
    return el("div", {},
      el("span", { class: "group" }, group),
      el("span", { class: "marks" }, members.map((axiom) => markLink(rule, axiom))),
      el("span", { class: "muted" }, `${howManyHad(rule, members)}/${members.length}`));
  }));
}

// The violations that are most worth knowing of, each with how often it was seen.
function costItems(rule, except = []) {
  return rule.costs.filter((name) => !except.includes(name)).map(axiomNamed).map((axiom) => {
    const { rate } = cellOf(rule, axiom);
    return el("li", {}, el("a", { href: cellAddress(rule, axiom) }, axiom.title),
      rate && el("span", { class: "muted" }, ` (fails in ${rate})`));
  });
}

const ratesNote = () => data.culture && el("p", { class: "small source" }, `Rates are shares of ${data.culture}.`);

function ruleCard(rule) {
  const costs = costItems(rule);
  const about = el("div", {},
    el("h3", {}, rule.title),
    rule.title !== rule.spec && el("code", {}, rule.spec),
    rule.matters && el("p", { class: "matters" }, prose(rule.matters)),
    el("p", { class: "muted definition" }, prose(rule.definition)),
    noteOn(rule),
    cautionsOf(rule.cautions));
  const profile = el("div", {},
    el("p", {}, el("b", {}, `Has ${howManyHad(rule)} of ${counted(axioms.length, "axiom")}`), rule.evidence && `: ${rule.evidence}`, "."),
    groupStrips(rule),
    costs.length > 0 && [el("h4", {}, "Gives up, among others"), el("ul", { class: "costs" }, costs), ratesNote()]);
  const sizes = el("div", {},
    rule.size && [el("h4", {}, "How many win"), el("p", { class: "muted" }, rule.size)],
    sizePlots.get(rule.spec)?.querySelector("svg").cloneNode(true),
    rule.source && el("p", { class: "small source" }, `Source: ${rule.source}.`),
    rule.complexity && el("p", { class: "small source" }, `Complexity: ${rule.complexity}.`));
  return el("article", { class: "card" }, about, profile, sizes);
}

function differences(left, right) {
  const apart = axioms.filter((axiom) => verdictOf(left, axiom) !== verdictOf(right, axiom));
  // The left rule's advantages first, then the right's.
  apart.sort((one, other) => has(left, other) - has(left, one));
  const rows = apart.map((axiom) => el("li", {},
    markLink(left, axiom),
    el("a", { href: address({ axiom: axiom.name }), title: axiom.name }, axiom.title),
    markLink(right, axiom)));
  return [
    el("h3", {}, apart.length > 0 ? `They differ on ${counted(apart.length, "axiom")}` : "No axiom here separates them"),
    el("ul", {}, rows),
  ];
}

// A phone has room for one full card, so it starts without a second.
function comparedRules() {
  const left = ruleNamed(view.get("left")) ?? rules[0];
  if (view.has("right")) return [left, ruleNamed(view.get("right"))];
  return [left, phone.matches ? undefined : rules.find((rule) => rule !== left)];
}

const sideMenu = (side) => byId("profiles").querySelector(`[name=${side}]`);
let drawnPair = [];

function drawCards() {
  const [left, right] = comparedRules();
  // Drawing again would take the focus from a mark that was just chosen.
  if (!left || (left === drawnPair[0] && right === drawnPair[1])) return;
  drawnPair = [left, right];
  sideMenu("left").value = left.spec;
  sideMenu("right").value = right?.spec ?? "-";
  fill(byId("left-card"), ruleCard(left));
  fill(byId("right-card"), right && ruleCard(right));
  fill(byId("differences"), right && differences(left, right));
  byId("profiles").classList.toggle("paired", Boolean(right));
}

function compareRule(rule) {
  const [left, right] = comparedRules();
  update({ left: rule.spec, right: (left === rule ? right : left)?.spec, rule: null, axiom: null }, true);
  jumpTo("profiles");
  sideMenu("right").focus({ preventScroll: true });
}

function wireCards() {
  byId("profiles").hidden = rules.length === 0;
  byId("profiles").addEventListener("input", () => update({ left: sideMenu("left").value, right: sideMenu("right").value }));
}
