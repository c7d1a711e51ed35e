// The row of axioms, and the story of the one that was chosen.

let chosen = null; // an axiom's name
const markOf = (verdict) => el("span", { class: `mark ${verdict}`, "aria-hidden": "true" }, state.row.marks[verdict]);
const rowEntries = () => (state?.row?.axioms ?? []).map((axiom, at) => ({ axiom, at, cell: state.row.cells[0][at] }));
const sameStep = (one, other) => JSON.stringify(one) === JSON.stringify(other);

function loadStep(step) {
  const names = step.columns.filter((column) => column.change !== "gone").map((column) => column.name);
  show({ ...electionOf(step.election), names, step });
  turnToChange();
}

function chooseAxiom({ axiom, cell }) {
  chosen = axiom.name;
  if (cell.steps?.length) loadStep(cell.steps[0]);
  else if (cell.election) show(electionOf(cell.election));
  drawAxioms();
  byId("story").scrollIntoView({ block: "nearest" });
  byId("step0")?.focus({ preventScroll: true });
}

function drawStory() {
  const { axiom, cell } = rowEntries().find((entry) => entry.axiom.name === chosen) ?? {}, story = byId("story");
  story.hidden = !axiom;
  if (!axiom) return;
  story.classList.toggle("stale", state.searching || Boolean(state.problem));
  const [lead, ...rest] = cell.sentences, steps = cell.steps ?? [];
  const current = steps.findIndex((step) => sameStep(step, election.step));
  keepingFocus(() => fill(story,
    el("button", { type: "button", class: "close", "aria-label": "Close", click: () => { chosen = null; drawAxioms(); } }, "×"),
    el("h3", {}, markOf(cell.state), ` ${axiom.title}`, el("code", { class: "spec" }, axiom.name)),
    el("p", { class: "muted" }, prose(axiom.definition), " ", axiom.matters),
    axiom.note && el("p", { class: "muted" }, el("b", {}, "Note: "), prose(axiom.note)),
    el("p", {}, el("b", {}, `${VERDICTS[cell.state]}. `), lead, " ", el("span", { class: "muted" }, rest.join(" "))),
    el("div", { class: "stepper" }, steps.map((step, at) => el("button", {
      type: "button", id: `step${at}`, "aria-pressed": String(at === current), click: () => loadStep(step),
    }, el("b", {}, at + 1), ` ${step.change}`))),
    steps.length > 0 && current < 0 && el("p", { class: "muted" }, "The grid holds other ballots now. Choose a step to load it.")));
}

const STAGE_WORDS = {
  search: "These are quick verdicts. A longer search is running…",
  proofs: "The search is done. Proofs are on their way…",
};
const MOST_NAMED = 6;

// Axioms by title, each of which opens its story.
function namedAxioms(entries, after = () => "") {
  const link = (entry) => el("li", {},
    el("button", { type: "button", class: "link", click: () => chooseAxiom(entry) }, entry.axiom.title), after(entry.cell));
  const others = entries.length - MOST_NAMED;
  return el("ul", {}, entries.slice(0, MOST_NAMED).map(link), others > 0 && el("li", {}, `and ${others} more, tagged below`));
}

function statusParts() {
  const { row, searching, problem, upcoming } = state, entries = rowEntries();
  if (searching) return el("p", {}, "Searching…");
  if (problem) return el("p", {}, row ? "Out of date: these are from before the last save." : "No verdicts until the file loads.");
  const changed = entries.filter(({ cell }) => cell.was), late = entries.filter(({ cell }) => cell.late && !cell.was);
  const failure = entries.find(({ cell }) => cell.state === "error");
  const finished = [`${row.marks.holds} is a `, el("a", { href: "#scope" }, "search"), ` and ${row.marks.proved} a proof. Click ✗ for its counterexample.`];
  return [
    el("p", { id: "stage", "data-upcoming": upcoming ?? "" }, STAGE_WORDS[upcoming] ?? finished),
    changed.length > 0 && el("div", { class: "news" }, el("b", {}, `${counted(changed.length, "verdict")} changed:`),
      namedAxioms(changed, (cell) => ` ${row.marks[cell.was]} → ${row.marks[cell.state]}`)),
    late.length > 0 && el("div", { class: "news" }, el("b", {}, "The quick search had missed:"), namedAxioms(late)),
    failure && el("p", { class: "notice" }, failure.cell.sentences.join(" ")),
    row.rules[0].cautions.map((caution) => el("p", { class: "notice" }, prose(caution))),
  ];
}

function axiomButton(entry) {
  const { axiom, cell, at } = entry;
  return el("button", {
    type: "button", id: `axiom${at}`, "data-state": cell.state,
    title: [axiom.name, axiom.definition, axiom.note].filter(Boolean).join("\n"),
    "aria-label": `${axiom.title}, ${axiom.name}: ${cell.state}${cell.was ? `, was ${cell.was}` : ""}`,
    "aria-pressed": String(axiom.name === chosen), click: () => chooseAxiom(entry),
  },
  markOf(cell.state), el("span", {}, axiom.title),
  cell.was && el("small", { class: "changed" }, `was ${state.row.marks[cell.was]}`),
  cell.late && !cell.was && el("small", { class: "changed" }, "missed"));
}

function drawAxioms() {
  const { row, searching, problem } = state;
  byId("row").classList.toggle("stale", searching || Boolean(problem));
  byId("row").setAttribute("aria-busy", String(searching));
  fill(byId("status"), statusParts());
  const entries = rowEntries().filter(({ axiom }) => isSought("find-axiom", axiom));
  const groups = [...new Set(entries.map(({ axiom }) => axiom.group))];
  const section = (group) => el("div", { role: "group", "aria-label": group },
    el("h3", {}, group), entries.filter(({ axiom }) => axiom.group === group).map(axiomButton));
  keepingFocus(() => fill(byId("row"), groups.map(section), row && !entries.length && el("p", { class: "muted" }, "No axiom matches.")));
  fill(byId("scope"), row && [
    el("ul", { class: "legend" }, row.legend.map(([verdict, meaning]) => el("li", {}, markOf(verdict), meaning))),
    el("p", {}, row.scope.join(" ")),
  ]);
  drawStory();
}

function drawFocus() {
  const options = (label, rules) => rules.length > 0 && el("optgroup", { label }, rules.map(({ spec, title }) => el("option", { value: spec }, title)));
  const listed = Object.values(state.rules).flat().some(({ spec }) => spec === state.focus);
  fill(byId("focus"), !listed && el("option", { value: state.focus, disabled: true }, state.focus),
    options("Yours", state.rules.own), options("Built in", state.rules["built-in"])).value = state.focus;
}
