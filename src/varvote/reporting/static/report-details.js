// The sheet at the foot of the window, which shows the chosen cell, rule, axiom or group.

const detail = byId("detail");
const CHOICE_KEYS = ["rule", "axiom", "leaders"];

function cellDetail(rule, axiom) {
  const cell = cellOf(rule, axiom);
  const [lead, ...rest] = pooled(cell.sentences);
  const steps = pooled(cell.steps);
  const question = el("div", {},
    el("h2", {}, ruleLink(rule), " × ", el("a", { href: address({ axiom: axiom.name }) }, axiom.title)),
    el("p", {}, el("code", {}, axiom.name), " ", prose(axiom.definition)),
    axiom.matters && el("p", { class: "muted" }, prose(axiom.matters)),
    noteOn(axiom),
    el("p", { class: "muted" }, el("code", {}, rule.spec), " ", prose(rule.definition)),
    noteOn(rule));
  const answer = el("div", {},
    el("p", { class: "verdict" }, mark(cell.state), " ", VERDICTS[cell.state]),
    el("p", {}, lead),
    cautionsOf([...pooled(cell.cautions), ...(has(rule, axiom) ? rule.cautions : [])]),
    steps.length > 0 && [el("div", { class: "steps" }, steps.map(ballotGrid)), el("p", { class: "small" }, gridKey(steps))],
    rest.map((sentence) => el("p", { class: "muted" }, sentence)),
    cell.code && el("details", {},
      el("summary", {}, "Run it in Python (a is 0, b is 1, …)"),
      el("pre", {}, pooled(cell.code).join("\n"))));
  return el("div", { class: "split" }, question, answer);
}

function ruleDetail(rule) {
  const compare = el("button", { type: "button", click: () => compareRule(rule) }, "Set it beside another rule");
  const card = ruleCard(rule);
  if (rules.length > 1) card.firstElementChild.append(compare);
  return card;
}

function axiomDetail(axiom) {
  const lists = Object.keys(VERDICTS).map((state) => {
    const found = rules.filter((rule) => cellOf(rule, axiom).state === state);
    const heading = state === "proved" ? "Proved, as far as each cell says" : VERDICTS[state];
    return found.length > 0 && [
      el("h3", {}, mark(state), ` ${heading} (${found.length})`),
      el("div", { class: "links" }, found.map((rule) => el("a", { href: cellAddress(rule, axiom) }, rule.title))),
    ];
  });
  const about = el("div", {},
    el("h2", {}, axiom.title),
    el("p", {}, el("code", {}, axiom.name), " ", prose(axiom.definition)),
    axiom.matters && el("p", { class: "muted" }, prose(axiom.matters)),
    noteOn(axiom),
    el("button", { type: "button", click: () => requireAxiom(axiom.name) }, "Keep the rules that have it"));
  return el("div", { class: "split" }, about, el("div", {}, lists));
}

function leadersDetail(group) {
  const members = axiomsOf(group);
  const trusted = rules.filter((rule) => rule.cautions.length === 0); // as in findings.py
  const most = Math.max(0, ...trusted.map((rule) => howManyHad(rule, members)));
  const rows = trusted.filter((rule) => howManyHad(rule, members) === most).map((rule) =>
    el("li", {}, el("span", { class: "marks" }, members.map((axiom) => markLink(rule, axiom))), ruleLink(rule)));
  return [el("h2", {}, `Rules with ${most} of the ${members.length} ${group} axioms`), el("ul", { class: "tied" }, rows)];
}

function chosenDetail() {
  const rule = ruleNamed(view.get("rule"));
  const axiom = axiomNamed(view.get("axiom"));
  const missing = (!rule && view.get("rule")) || (!axiom && view.get("axiom"));
  if (missing) return el("p", {}, `This report does not hold ${missing}.`);
  if (rule && axiom) return cellDetail(rule, axiom);
  if (rule) return ruleDetail(rule);
  if (axiom) return axiomDetail(axiom);
  return groups.includes(view.get("leaders")) && leadersDetail(view.get("leaders"));
}

function drawDetail() {
  const content = chosenDetail();
  fill(byId("chosen"), content);
  detail.hidden = !content;
  detail.scrollTop = 0;
  // The page keeps room for the sheet, so that it never hides the chosen cell or the page's end.
  document.documentElement.style.setProperty("--sheet", `${detail.offsetHeight}px`);
}

// Where the focus goes back to when the sheet closes.
let chosenFrom = null;

function choose(link, remember) {
  const place = new URLSearchParams(link.hash.slice(1));
  if (!detail.contains(link)) chosenFrom = link;
  update(Object.fromEntries(CHOICE_KEYS.map((key) => [key, place.get(key)])), remember);
  if (link.isConnected) link.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function closeDetail() {
  update(Object.fromEntries(CHOICE_KEYS.map((key) => [key, null])));
  chosenFrom?.focus({ preventScroll: true });
}

function wireDetail() {
  byId("close").addEventListener("click", closeDetail);
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape" && !detail.hidden && !filters.contains(target)) closeDetail();
  });
}
