// The election, and the grid that edits it.

const ROWS = 100, COLUMNS = 30, UNDOS = 100; // a larger election is shown a page at a time
const page = { row: 0, column: 0, rank: 0 };
const earlier = [];
const exact = new Intl.NumberFormat("en");
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });

// An election is replaced, never altered. Row r stands for counts[r] voters who cast ballots[r]. `named` says
// whether rules are told the names. `step` is the step of a counterexample that it is, if any.
let election, scores;

const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, at) => from + at);
const letters = (c) => (c < 26 ? "" : letters(Math.floor(c / 26) - 1)) + String.fromCharCode(97 + (c % 26));
const shownColumns = () => range(page.column, Math.min(election.names.length, page.column + COLUMNS));

function electionOf({ candidates, ballots, counts }) {
  const named = Array.isArray(candidates);
  return { named, names: named ? candidates : range(0, candidates).map(letters), ballots, counts: counts ?? ballots.map(() => 1) };
}

const asSent = ({ named, names, ballots, counts }) => ({ candidates: named ? names : names.length, ballots, counts });

function show(next, remember = true) {
  // The steps of counterexamples do not pile up, so that one Undo leads back to the user's own ballots.
  if (remember && election && !(election.step && next.step)) earlier.push(election);
  if (earlier.length > UNDOS) earlier.shift();
  election = next;
  scores = next.names.map(() => 0);
  next.ballots.forEach((ballot, r) => ballot.forEach((c) => (scores[c] += next.counts[r])));
  refreshWinners();
  drawElection();
  drawStory();
  try {
    sessionStorage.election = next.ballots.length <= 1000 ? JSON.stringify(asSent(next)) : "";
  } catch {
    // Without storage, a reload starts afresh.
  }
}

const edit = (changes) => show({ ...election, step: null, ...changes });

function toggle(r, c) {
  const old = election.ballots[r];
  const ballot = old.includes(c) ? old.filter((other) => other !== c) : [...old, c].sort((a, b) => a - b);
  edit({ ballots: election.ballots.with(r, ballot) });
}

function addVoter() {
  page.row = Infinity;
  edit({ ballots: [...election.ballots, []], counts: [...election.counts, 1] });
}

function addCandidate() {
  let at = election.names.length;
  while (election.names.includes(letters(at))) at++;
  page.column = Infinity;
  edit({ names: [...election.names, letters(at)] });
}

const removeRow = (r) => edit({ ballots: election.ballots.toSpliced(r, 1), counts: election.counts.toSpliced(r, 1) });
const removeCandidate = (gone) => edit({
  names: election.names.toSpliced(gone, 1),
  ballots: election.ballots.map((ballot) => ballot.filter((c) => c !== gone).map((c) => c - (c > gone))),
});

function nameHead(c, change) {
  const name = election.names[c], long = election.names.some((other) => other.length > 2);
  return el("th", { scope: "col", class: `name ${long ? "long" : ""} ${change ?? ""}`, title: name },
    change === "new" && el("small", {}, "new"), el("span", {}, name));
}

function pager(axis, size, total, noun) {
  page[axis] = Math.min(page[axis], Math.floor((total - 1) / size) * size);
  const turn = (by, sign, label) => el("button", {
    type: "button",
    id: `${label}-${noun}`,
    "aria-label": `${label} ${noun}`,
    disabled: page[axis] + by < 0 || page[axis] + by >= total,
    click: () => { page[axis] += by; (axis === "rank" ? drawWinners : drawElection)(); },
  }, sign);
  const [from, to, all] = [page[axis] + 1, Math.min(total, page[axis] + size), total].map(exact.format);
  return total > size && el("span", {}, turn(-size, "‹", "previous"), " ", turn(size, "›", "next"), ` ${noun} ${from}–${to} of ${all}`);
}

// Makes the node's content like these children, and keeps the nodes that are so already: laying out a whole
// table anew would take longer than finding the winners. A kept control keeps its old listener.
function patch(node, ...children) {
  const fresh = children.flat(Infinity), old = [...node.children];
  if (fresh.length !== old.length) return fill(node, fresh);
  fresh.forEach((child, at) => {
    if (old[at].isEqualNode(child)) return;
    if (!child.matches("thead, tbody, tfoot, tr")) return old[at].replaceWith(child);
    old[at].className = child.className;
    Object.assign(old[at].dataset, child.dataset);
    patch(old[at], ...child.children);
  });
}

// Redrawing may replace the controls, so the focus goes back to the one with the same id.
function keepingFocus(draw) {
  const { id } = document.activeElement;
  draw();
  if (id && document.activeElement.id !== id) byId(id)?.focus({ preventScroll: true });
}

function drawElection() {
  keepingFocus(() => {
    const { names, ballots, counts } = election;
    fill(byId("pages"), pager("row", ROWS, ballots.length, "rows"), pager("column", COLUMNS, names.length, "candidates"));
    drawGrid();
    byId("shape").textContent = `${counted(counts.reduce((a, b) => a + b), "voter")}, ${counted(names.length, "candidate")}`;
    byId("undo").disabled = !earlier.length;
    byId("random").disabled = ballots.length * names.length > 1e6;
    drawCode();
  });
}

function drawGrid() {
  const { names, ballots, counts, step } = election, grid = byId("grid"), columns = shownColumns();
  // A step's grid also holds who was left out. The others are this election's rows and columns, in order.
  const present = (list) => (list ?? []).map((each, at) => ({ ...each, at })).filter((each) => each.change !== "gone");
  const stepColumns = present(step?.columns), stepVoters = present(step?.voters);
  const remover = (id, what, click, only) =>
    el("button", { type: "button", id, class: "remove", tabindex: -1, title: `Remove ${what}`, "aria-label": `Remove ${what}`, disabled: only, click }, "×");
  let voters = counts.slice(0, page.row).reduce((a, b) => a + b, 0);
  const row = (r) => {
    const label = stepVoters[r]?.label ?? exact.format(voters + 1);
    const who = counts[r] > 1 ? `${counted(counts[r], "voter")} from voter ${label}` : `voter ${label}`;
    voters += counts[r];
    return el("tr", { class: stepVoters[r]?.change },
      el("th", { scope: "row", title: who }, stepVoters[r]?.change === "new" && "new ", counts[r] > 1 ? `${exact.format(counts[r])} ×` : label),
      columns.map((c) => {
        const on = ballots[r].includes(c), sign = { "+": "+", "-": "−" }[stepVoters[r]?.marks[stepColumns[c].at]];
        return el("td", {}, el("button", {
          type: "button", id: `v${r}c${c}`, class: `box ${sign ? "changed" : ""}`, tabindex: -1,
          "aria-pressed": String(on), "aria-label": `${who} approves ${names[c]}${sign ? ", changed" : ""}`,
          click: () => toggle(r, c),
        }, sign ?? (on && "✓")));
      }),
      el("td", {}, remover(`v${r}`, who, () => removeRow(r), ballots.length === 1)));
  };
  const stop = grid.querySelector('[tabindex="0"]')?.id;
  patch(grid,
    el("thead", {},
      el("tr", {}, el("td"), columns.map((c) => nameHead(c, stepColumns[c]?.change)), el("td")),
      el("tr", { class: "score" }, el("th", { scope: "row" }, "score"),
        columns.map((c) => el("td", { title: exact.format(scores[c]) }, scores[c] < 1e4 ? scores[c] : `~${brief.format(scores[c])}`)), el("td"))),
    el("tbody", {}, range(page.row, Math.min(ballots.length, page.row + ROWS)).map(row)),
    el("tfoot", {}, el("tr", {}, el("td"),
      columns.map((c) => el("td", {}, remover(`c${c}`, names[c], () => removeCandidate(c), names.length === 1))), el("td"))));
  tabStop(grid, grid.querySelector(`#${stop}:enabled`) ?? grid.querySelector(".box"));
  const gone = (list, label) => (list ?? []).filter((each) => each.change === "gone").map(label);
  const leftOut = [...gone(step?.voters, (voter) => `voter ${voter.label}`), ...gone(step?.columns, (column) => column.name)];
  fill(byId("grid-key"),
    leftOut.length > 0 && el("b", {}, `Left out: ${leftOut.join(", ")}. `),
    stepVoters.some((voter) => /[+-]/.test(voter.marks)) && "+ is an added approval and − a withdrawn one. ",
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
