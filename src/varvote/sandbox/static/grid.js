// The grid that shows the ballots and edits them.

const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });
const CHANGE_SIGNS = { "+": "+", "-": "−" };
const total = (counts) => counts.reduce((sum, count) => sum + count, 0);

// A counterexample's step also lists who was left out. The others are the election's rows or columns, in order.
const stillThere = (list = []) => list.map((each, at) => ({ ...each, at })).filter((each) => each.change !== "gone");
const leftOut = (list = []) => list.filter((each) => each.change === "gone");

function drawElection() {
  const { names, ballots, counts } = election;
  keepingFocus(() => {
    drawToFit(byId("grid"), "column", drawGrid);
    fill(byId("pages"),
      pager("row", ballots.length, "rows", drawElection), pager("column", names.length, "candidates", drawElection));
  });
  byId("shape").textContent = `${counted(total(counts), "voter")}, ${counted(names.length, "candidate")}`;
  byId("undo").disabled = !earlier.length;
  byId("random").disabled = ballots.length * names.length > 1e6;
  drawGridKey();
  drawCode();
}

function removeButton(id, what, click, isLast) {
  const label = `Remove ${what}`;
  return el("button", { type: "button", id, class: "remove", tabindex: -1, title: label, "aria-label": label, disabled: isLast, click }, "×");
}

// `firstVoter` counts from 1. `stepRow` and `stepColumns` say how a counterexample's step changed the row.
function ballotRow(r, firstVoter, columns, stepRow, stepColumns) {
  const { names, ballots, counts } = election;
  const label = stepRow?.label ?? exact.format(firstVoter);
  const who = counts[r] > 1 ? `${counted(counts[r], "voter")} from voter ${label}` : `voter ${label}`;
  const box = (c) => {
    const approves = ballots[r].includes(c), sign = CHANGE_SIGNS[stepRow?.marks[stepColumns[c].at]];
    return el("td", {}, el("button", {
      type: "button", id: `v${r}c${c}`, class: `box ${sign ? "changed" : ""}`, tabindex: -1,
      "aria-pressed": String(approves), "aria-label": `${who} approves ${names[c]}${sign ? ", changed" : ""}`,
      click: () => toggle(r, c),
    }, sign ?? (approves && "✓")));
  };
  // Among counted rows, a lone voter's number would read as a count.
  const head = counts.some((count) => count > 1) ? `${exact.format(counts[r])} ×` : label;
  return el("tr", { class: stepRow?.change },
    el("th", { scope: "row", title: who }, stepRow?.change === "new" && "new ", head),
    columns.map(box),
    el("td", {}, removeButton(`v${r}`, who, () => removeRow(r), ballots.length === 1)));
}

function drawGrid() {
  const { names, ballots, counts, step } = election, grid = byId("grid");
  const rows = onPage("row", ballots.length), columns = onPage("column", names.length);
  const stepRows = stillThere(step?.voters), stepColumns = stillThere(step?.columns);
  const score = (c) => el("td", { title: exact.format(scores[c]) }, scores[c] < 1e4 ? scores[c] : `~${brief.format(scores[c])}`);
  const remover = (c) => el("td", {}, removeButton(`c${c}`, names[c], () => removeCandidate(c), names.length === 1));
  let nextVoter = 1 + total(counts.slice(0, rows[0]));
  const body = rows.map((r) => {
    const firstVoter = nextVoter;
    nextVoter += counts[r];
    return ballotRow(r, firstVoter, columns, stepRows[r], stepColumns);
  });
  const stop = grid.querySelector('[tabindex="0"]')?.id;
  patch(grid,
    el("thead", {},
      el("tr", {}, el("td"), columns.map((c) => nameHead(names, c, stepColumns[c]?.change)), el("td")),
      el("tr", { class: "score" }, el("th", { scope: "row" }, "score"), columns.map(score), el("td"))),
    el("tbody", {}, body),
    el("tfoot", {}, el("tr", {}, el("td"), columns.map(remover), el("td"))));
  tabStop(grid, grid.querySelector(`#${stop}:enabled`) ?? grid.querySelector(".box"));
}

// Turns to the page that holds a counterexample's change, which among many rows or candidates may not be the first.
function turnToChange() {
  const rows = stillThere(election.step.voters), columns = stillThere(election.step.columns);
  const isChanged = (row, column) => row.marks[column.at] in CHANGE_SIGNS;
  const r = rows.findIndex((row) => row.change || columns.some((column) => isChanged(row, column)));
  page.row = Math.max(r, 0);
  page.column = Math.max(columns.findIndex((column) => column.change || (r >= 0 && isChanged(rows[r], column))), 0);
  drawElection();
}

function drawGridKey() {
  const { counts, step } = election;
  const absent = [
    ...leftOut(step?.voters).map((row) => (row.count ? counted(row.count, "voter") : `voter ${row.label}`)),
    ...leftOut(step?.columns).map((column) => column.name),
  ];
  fill(byId("grid-key"),
    absent.length > 0 && el("b", {}, `Left out: ${absent.join(", ")}. `),
    byId("grid").querySelector(".changed") && "+ is an added approval and − a withdrawn one. ",
    counts.some((count) => count > 1) && "A row with × stands for that many voters. ",
    "Click a box to toggle it, or use the arrow keys and Space.");
}

function drawCode() {
  const { named, names, ballots, counts } = election;
  byId("as-code").hidden = ballots.length > 200;
  if (ballots.length > 200) return;
  const sets = ballots.map((ballot) => (ballot.length ? `{${ballot.join(", ")}}` : "set()")).join(", ");
  const candidates = named ? `[${names.map((name) => JSON.stringify(name)).join(", ")}]` : names.length;
  const repeats = counts.some((count) => count > 1) ? `, counts=[${counts.join(", ")}]` : "";
  byId("as-code").lastElementChild.textContent = `Election([${sets}], candidates=${candidates}${repeats})`;
}
