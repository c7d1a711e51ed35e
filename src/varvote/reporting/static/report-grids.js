// A counterexample's elections as grids of ballots. page_grids.py describes the data.

const APPROVALS = {
  0: { sign: "", words: "no" },
  1: { sign: "✓", words: "approves" },
  "+": { sign: "+", words: "now approves", changed: true },
  "-": { sign: "−", words: "no longer approves", changed: true },
};
const WINNER_LABELS = { "": "wins", new: "now wins", gone: "won" };
const DENSE_COLUMNS = 20;

function voterLabel({ count, label, change }) {
  const isNew = change === "new";
  if (count) return counted(count, isNew ? "new voter" : "voter");
  return `${isNew ? "new" : "voter"} ${label}`;
}

function voterRow(voter, columns) {
  const cells = [...voter.marks].map((code, at) => {
    const { sign, words, changed } = APPROVALS[code];
    const leftOut = voter.change === "gone" || columns[at].change === "gone";
    return el("td", { class: changed ? "changed" : columns[at].change, "aria-label": leftOut ? "left out" : words }, sign);
  });
  return el("tr", { class: `voter ${voter.change}` }, el("th", { scope: "row" }, voterLabel(voter)), cells);
}

function winnerRow({ change, marks }) {
  const member = change === "gone" ? "○" : "●";
  const cells = marks.includes("1")
    ? [...marks].map((code) => el("td", { "aria-label": code === "1" ? "member" : "no" }, code === "1" ? member : "·"))
    : el("td", { colspan: marks.length, "aria-label": "the empty committee" }, "∅");
  return el("tr", { class: `winner ${change}` }, el("th", { scope: "row" }, WINNER_LABELS[change]), cells);
}

function columnHead({ name, change, count }) {
  const above = [change === "new" && "new", count && `×${count}`].filter(Boolean).join(" ");
  return el("th", { scope: "col", class: change }, above && el("small", {}, above), name);
}

function ballotGrid(step) {
  const scores = step.scores.map((score) => el("td", {}, el("span", {}, score?.toLocaleString("en"))));
  const table = el("table", { class: step.columns.length > DENSE_COLUMNS ? "ballots dense" : "ballots" },
    el("thead", {}, el("tr", {}, el("td"), step.columns.map(columnHead))),
    el("tbody", {},
      step.voters.map((voter) => voterRow(voter, step.columns)),
      el("tr", { class: "score" }, el("th", { scope: "row" }, "score"), scores),
      step.winners.map(winnerRow)));
  return el("figure", {},
    el("figcaption", {}, step.change),
    el("div", { class: "scrolls", tabindex: "-1" }, table),
    step.hidden_voters > 0 && el("p", { class: "small" }, `Cut off: ${counted(step.hidden_voters, "more voter")}.`),
    !step.complete && el("p", { class: "small" }, "The list of winners is cut off."));
}

// Explains only the signs that these grids use.
function gridKey(steps) {
  const [voters, columns, winners] = ["voters", "columns", "winners"].map((part) => steps.flatMap((step) => step[part]));
  const meanings = [
    "✓ approves",
    voters.some((voter) => voter.marks.includes("+")) && "+ added approval",
    voters.some((voter) => voter.marks.includes("-")) && "− withdrawn approval",
    [...voters, ...columns].some((each) => each.change === "gone") && "struck out: left out here",
    columns.some((column) => column.count) && "×k: that many candidates who are alike",
    "● in a winning committee, one to a row",
    winners.some((row) => row.change === "gone") && "○ in one that won at the start, but not here",
    winners.some((row) => !row.marks.includes("1")) && "∅ the empty committee",
  ];
  return `${meanings.filter(Boolean).join("; ")}.`;
}
