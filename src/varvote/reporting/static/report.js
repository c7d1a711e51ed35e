// The report's filters and details. The address after # holds both, so that any view can be linked to.

const data = JSON.parse(byId("data").textContent);
const matrix = byId("matrix"), filters = byId("filters"), detail = byId("detail");
const rows = [...matrix.tBodies[0].rows];
const [groupHeads, axiomHeads] = [...matrix.tHead.rows].map((row) => [...row.cells].slice(1));
const groups = [...new Set(data.axioms.map((axiom) => axiom.group))];
const plots = new Map([...document.querySelectorAll(".plots figure")].map((f) => [f.dataset.rule, f]));
const has = (cell) => cell.state === "holds" || cell.state === "proved";
const mark = (state) => el("span", { class: `mark ${state}`, "aria-hidden": "true" }, data.marks[state]);
const address = (place) => `#${new URLSearchParams(place)}`;
let view;

function update(changes, remember = false) {
  for (const [key, value] of Object.entries(changes)) {
    view.delete(key);
    for (const each of [value].flat()) if (each) view.append(key, each);
  }
  try {
    history[remember ? "pushState" : "replaceState"](null, "", location.href.split("#")[0] + address(view));
  } catch {
    // A sandboxed preview has no address of its own. The page works without one.
  }
  draw();
}

function choose(link, remember) {
  const place = new URLSearchParams(link.hash.slice(1));
  update({ rule: place.get("rule"), axiom: place.get("axiom") }, remember);
}

function matches(name, wanted) {
  const words = (wanted ?? "").toLowerCase().split(/\s+/).filter(Boolean);
  return !words.length || words.some((word) => String(name).toLowerCase().includes(word));
}

function drawTable() {
  const required = view.getAll("require").filter((name) => data.axioms.some((a) => a.name === name));
  const keptRules = data.rules.map((rule, r) =>
    matches(rule.spec, view.get("rules")) &&
    data.axioms.every((axiom, a) => !required.includes(axiom.name) || has(data.cells[r][a])));
  const differs = (a) =>
    new Set(data.cells.filter((_, r) => keptRules[r]).map((row) => has(row[a]) || row[a].state)).size > 1;
  const keptAxioms = data.axioms.map((axiom, a) =>
    matches(axiom.name, view.get("axioms")) &&
    (!view.get("group") || view.get("group") === axiom.group) && (!view.has("differ") || differs(a)));
  const inGroup = (group) => data.axioms.flatMap((axiom, a) => (keptAxioms[a] && axiom.group === group ? [a] : []));
  const firsts = groups.map((group) => inGroup(group)[0]);
  for (const cells of [axiomHeads, ...rows.map((row) => [...row.cells].slice(1))]) {
    cells.forEach((cell, a) => {
      cell.hidden = !keptAxioms[a];
      cell.classList.toggle("first", firsts.includes(a));
    });
  }
  groupHeads.forEach((head, g) => {
    head.hidden = firsts[g] === undefined;
    head.colSpan = inGroup(groups[g]).length || 1;
  });
  rows.forEach((row, r) => {
    row.hidden = !keptRules[r];
    plots.get(data.rules[r].spec)?.toggleAttribute("hidden", row.hidden);
  });
  const [ruleCount, axiomCount] = [keptRules, keptAxioms].map((kept) => kept.filter(Boolean).length);
  const share = (count, all, noun) => (count < all.length ? `${count} of ` : "") + counted(all.length, noun);
  byId("shown").value = `${share(ruleCount, data.rules, "rule")}, ${share(axiomCount, data.axioms, "axiom")}`;
  byId("nothing").hidden = ruleCount * axiomCount > 0;
  byId("clear").hidden = ![...view.keys()].some((key) => key !== "rule" && key !== "axiom");
  fill(byId("required"), required.map((name) => el("button", {
    type: "button",
    "aria-label": `No longer require ${name}`,
    click: () => update({ require: required.filter((other) => other !== name) }),
  }, `${name} ×`)));
  for (const name of ["rules", "axioms", "group"]) filters.elements[name].value = view.get(name) ?? "";
  filters.elements.differ.checked = view.has("differ");
}

function ballotGrid(step) {
  const approvals = { 0: ["", "no"], 1: ["✓", "approves"], "+": ["+", "now approves"], "-": ["−", "no longer approves"] };
  const voterRow = (voter) => el("tr", { class: `voter ${voter.change}` },
    el("th", { scope: "row" }, `${voter.change === "new" ? "new" : "voter"} ${voter.label}`),
    [...voter.marks].map((code, c) => el("td", {
      class: "+-".includes(code) ? "changed" : step.columns[c].change,
      "aria-label": voter.change === "gone" || step.columns[c].change === "gone" ? "left out" : approvals[code][1],
    }, approvals[code][0])));
  const winnerRow = ({ change, marks }) => el("tr", { class: `winner ${change}` },
    el("th", { scope: "row" }, { "": "wins", new: "now wins", gone: "won" }[change]),
    marks.includes("1")
      ? [...marks].map((code) => el("td", { "aria-label": code === "1" ? "member" : "no" },
        code === "0" ? "·" : change === "gone" ? "○" : "●"))
      : el("td", { colspan: marks.length, "aria-label": "the empty committee" }, "∅"));
  return el("figure", {}, el("figcaption", {}, step.change),
    el("table", { class: "ballots" },
      el("thead", {}, el("tr", {}, el("td"), step.columns.map(({ name, change }) =>
        el("th", { scope: "col", class: change }, change === "new" && el("small", {}, "new"), name)))),
      el("tbody", {}, step.voters.map(voterRow),
        el("tr", { class: "score" }, el("th", { scope: "row" }, "score"), step.scores.map((s) => el("td", {}, s))),
        step.winners.map(winnerRow))),
    !step.complete && el("p", { class: "muted" }, "The list of winners is cut off."));
}

function gridKey(steps) {
  const all = (part) => steps.flatMap((step) => step[part]);
  const some = (part, test) => all(part).some(test);
  return [
    "✓ approves",
    some("voters", (voter) => voter.marks.includes("+")) && "+ added approval",
    some("voters", (voter) => voter.marks.includes("-")) && "− withdrawn approval",
    [...all("voters"), ...all("columns")].some((each) => each.change === "gone") && "struck out: left out here",
    "● in a winning committee, one to a row",
    some("winners", (row) => row.change === "gone") && "○ in one that won at the start, but not here",
    some("winners", (row) => !row.marks.includes("1")) && "∅ the empty committee",
  ].filter(Boolean).join("; ") + ".";
}

function cellDetail(rule, axiom, cell) {
  const [lead, ...rest] = cell.sentences;
  return [
    el("h2", {}, el("a", { href: address({ rule: rule.spec }) }, rule.spec), " × ",
      el("a", { href: address({ axiom: axiom.name }) }, axiom.name)),
    el("p", {}, prose(axiom.definition)),
    el("p", { class: "verdict" }, mark(cell.state), " ", VERDICTS[cell.state]),
    el("p", {}, lead),
    rest.map((sentence) => el("p", { class: cell.steps && "muted" }, sentence)),
    cell.steps?.length > 0 && [
      el("div", { class: "steps" }, cell.steps.map(ballotGrid)), el("p", { class: "muted" }, gridKey(cell.steps))],
    cell.code && el("details", {}, el("summary", {}, "Run it in Python (a is 0, b is 1, …)"), el("pre", {}, cell.code)),
    el("p", { class: "rule muted" }, el("b", {}, rule.spec), " ", prose(rule.definition)),
    el("p", { class: "links" }, el("a", { href: address({ rule: rule.spec, axiom: axiom.name }) }, "Link to this cell")),
  ];
}

// Each entry is a cell with its label and its place.
function byState(entries) {
  return Object.keys(VERDICTS).map((state) => {
    const found = entries.filter(([cell]) => cell.state === state);
    return found.length > 0 && [
      el("h3", {}, mark(state), ` ${state === "proved" ? "Proved, as far as each cell says" : VERDICTS[state]} (${found.length})`),
      el("div", { class: "links" }, found.map(([, label, place]) => el("a", { href: address(place) }, label))),
    ];
  });
}

const ruleDetail = (rule, r) => [
  el("h2", {}, rule.spec), el("p", {}, prose(rule.definition)),
  rule.source && el("p", { class: "muted" }, `Source: ${rule.source}`),
  rule.complexity && el("p", { class: "muted" }, `Complexity: ${rule.complexity}`),
  [...(plots.get(rule.spec)?.querySelectorAll("svg, p") ?? [])].map((part) => part.cloneNode(true)),
  byState(data.axioms.map(({ name }, a) => [data.cells[r][a], name, { rule: rule.spec, axiom: name }])),
];

const require = (name) => update({ require: [...new Set([...view.getAll("require"), name])] });
const axiomDetail = (axiom, a) => [
  el("h2", {}, axiom.name), el("p", {}, prose(axiom.definition)),
  el("button", { type: "button", click: () => require(axiom.name) }, "Keep the rules that have it"),
  byState(data.rules.map(({ spec }, r) => [data.cells[r][a], spec, { rule: spec, axiom: axiom.name }])),
];

function draw() {
  drawTable();
  pinHeader();
  const r = data.rules.findIndex((rule) => rule.spec === view.get("rule"));
  const a = data.axioms.findIndex((axiom) => axiom.name === view.get("axiom"));
  const rule = data.rules[r], axiom = data.axioms[a];
  const missing = (view.has("rule") && !rule && view.get("rule")) || (view.has("axiom") && !axiom && view.get("axiom"));
  fill(byId("chosen"),
    missing ? el("p", {}, `This report does not hold ${missing}.`)
      : rule && axiom ? cellDetail(rule, axiom, data.cells[r][a])
        : rule ? ruleDetail(rule, r) : axiom && axiomDetail(axiom, a));
  detail.classList.toggle("open", Boolean(rule || axiom || missing));
  detail.scrollTop = 0;
  rows.forEach((row, at) => row.cells[0].classList.toggle("picked", at === r));
  axiomHeads.forEach((head, at) => head.classList.toggle("picked", at === a));
  matrix.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const current = (rule ? rows[r].cells[a + 1] : axiomHeads[a])?.firstElementChild;
  current?.setAttribute("aria-current", "true");
  const reachable = (link) => link && !link.closest("[hidden]");
  const focused = matrix.contains(document.activeElement) && document.activeElement;
  tabStop(matrix, [focused, current, ...matrix.querySelectorAll("tbody td a, th a")].find(reachable));
}

function follow() {
  view = new URLSearchParams(location.hash.slice(1));
  draw();
  matrix.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

// A table that fits the width scrolls with the page. A wider one scrolls in its frame, and its header then has
// to be told how much of the frame has left the screen.
function pinHeader() {
  const frame = matrix.parentNode, fits = matrix.offsetWidth <= frame.offsetWidth;
  frame.parentNode.classList.toggle("fits", fits);
  matrix.tHead.style.top = `${fits ? 0 : Math.max(0, -frame.getBoundingClientRect().top)}px`;
}

function closeDetail() {
  const current = matrix.querySelector("[aria-current]");
  update({ rule: null, axiom: null });
  current?.focus({ preventScroll: true });
}

for (const link of matrix.querySelectorAll("a")) link.tabIndex = -1;
arrowKeys(matrix, "a", (link) => detail.classList.contains("open") && choose(link, false));
document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  choose(link, true);
  if (!matrix.contains(link)) detail.focus();
});
document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Escape" && !filters.contains(target)) closeDetail();
});
for (const kind of ["mouseover", "mouseleave"]) {
  matrix.addEventListener(kind, ({ target }) => {
    const column = target.closest("tbody td, .axioms th")?.cellIndex;
    axiomHeads.forEach((head) => head.classList.toggle("lit", head.cellIndex === column));
  });
}
filters.addEventListener("submit", (event) => event.preventDefault());
filters.addEventListener("input", ({ target }) => {
  if (target.name) return update({ [target.name]: target.type === "checkbox" ? target.checked && "1" : target.value });
  require(target.value);
  target.value = "";
});
byId("clear").addEventListener("click", () =>
  update({ rules: null, axioms: null, group: null, require: null, differ: null }));
byId("close").addEventListener("click", closeDetail);
addEventListener("hashchange", follow);
for (const kind of ["scroll", "resize"]) addEventListener(kind, pinHeader);
for (const text of document.querySelectorAll("dd")) fill(text, prose(text.textContent));
filters.hidden = false;
follow();
