// The row of axioms, and the story of the one that was chosen.

let chosen = null; // an axiom's name
const markOf = (verdict) => el("span", { class: `mark ${verdict}`, "aria-hidden": "true" }, state.row.marks[verdict]);
const rowEntries = () => (state?.row?.axioms ?? []).map((axiom, at) => ({ axiom, at, cell: state.row.cells[0][at] }));
const sameStep = (one, other) => JSON.stringify(one) === JSON.stringify(other);

function loadStep(step) {
  const names = step.columns.filter((column) => column.change !== "gone").map((column) => column.name);
  show({ ...electionOf(step.election), names, step });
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
    el("h3", {}, markOf(cell.state), ` ${axiom.name}`),
    el("p", { class: "muted" }, prose(axiom.definition)),
    el("p", {}, el("b", {}, `${VERDICTS[cell.state]}. `), lead, " ", el("span", { class: "muted" }, rest.join(" "))),
    el("div", { class: "stepper" }, steps.map((step, at) => el("button", {
      type: "button", id: `step${at}`, "aria-pressed": String(at === current), click: () => loadStep(step),
    }, el("b", {}, at + 1), ` ${step.change}`))),
    steps.length > 0 && current < 0 && el("p", { class: "muted" }, "The grid holds other ballots now. Choose a step to load it.")));
}

function drawAxioms() {
  const { row, searching, problem } = state, entries = rowEntries();
  const changed = entries.filter(({ cell }) => cell.was).length;
  const failure = entries.find(({ cell }) => cell.state === "error");
  byId("row").classList.toggle("stale", searching || Boolean(problem));
  byId("row").setAttribute("aria-busy", String(searching));
  fill(byId("status"),
    searching ? "Searching…"
      : problem ? row ? "Out of date: these are from before the last save." : "No verdicts until the file loads."
        : ["✓ is no proof, only a ", el("a", { href: "#scope" }, "quick search"), ". Click ✗ for its counterexample. ",
          changed > 0 && el("b", {}, `${counted(changed, "verdict")} changed.`),
          failure && el("span", { class: "notice" }, failure.cell.sentences.join(" "))]);
  const groups = [...new Set(entries.map(({ axiom }) => axiom.group))];
  keepingFocus(() => fill(byId("row"), groups.map((group) => el("div", { role: "group", "aria-label": group },
    el("h3", {}, group),
    entries.filter(({ axiom }) => axiom.group === group).map((entry) => el("button", {
      type: "button", id: `axiom${entry.at}`, title: entry.axiom.definition, "data-state": entry.cell.state,
      "aria-label": `${entry.axiom.name}: ${entry.cell.state}${entry.cell.was ? `, was ${entry.cell.was}` : ""}`,
      "aria-pressed": String(entry.axiom.name === chosen), click: () => chooseAxiom(entry),
    }, markOf(entry.cell.state), el("span", {}, entry.axiom.name),
    entry.cell.was && el("small", { class: "changed" }, `was ${row.marks[entry.cell.was]}`)))))));
  fill(byId("scope"), row && [
    el("ul", { class: "legend" }, row.legend.map(([verdict, meaning]) => el("li", {}, markOf(verdict), meaning))),
    el("p", {}, row.scope.join(" "), " An election has m candidates and n voters. ", el("code", {}, "varvote check"), " searches further."),
  ]);
  drawStory();
}

function drawFocus() {
  const options = (label, rules) => rules.length > 0 && el("optgroup", { label }, rules.map(({ spec }) => el("option", { value: spec }, spec)));
  const listed = Object.values(state.rules).flat().some(({ spec }) => spec === state.focus);
  fill(byId("focus"), !listed && el("option", { value: state.focus, disabled: true }, state.focus),
    options("Yours", state.rules.own), options("Built in", state.rules["built-in"])).value = state.focus;
}
