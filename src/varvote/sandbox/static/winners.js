// Each rule's winners on the election in the grid.

// A lane has one request under way at most, always for the newest election. An answer remembers its question.
const lanes = ["own", "built-in"].map((name) => ({ name, busy: false, answers: new Map() }));
const answerTo = (lane, rule) => lane.answers.get(rule.spec);
const isFresh = (answer) => answer?.election === election && (answer.lasts || answer.version === state.version);
let picked = null; // a built-in rule whose committees are spelled out beside the user's

function refreshWinners() {
  if (!state) return;
  byId("winners").setAttribute("aria-busy", "true");
  lanes.forEach(askLane);
  setTimeout(() => lanes.some((lane) => lane.busy) && drawWinners(), 150); // most answers come sooner, and nothing flickers
}

async function askLane(lane) {
  if (lane.busy) return;
  lane.busy = true;
  for (;;) {
    const asked = { election, version: state.version }, rules = state.rules[lane.name];
    const slow = (place) => answerTo(lane, rules[place])?.slow ?? false;
    const places = range(0, rules.length).filter((place) => !isFresh(answerTo(lane, rules[place])))
      .sort((a, b) => slow(a) - slow(b));
    if (!places.length) break;
    const query = new URLSearchParams([["version", asked.version], ...places.map((place) => ["rule", place])]);
    const began = performance.now();
    const reply = await send(`winners/${lane.name}?${query}`, JSON.stringify(asSent(asked.election)));
    if (reply.status === 409 && asked.version === state.version) break; // the next state asks again
    if (reply.status === 409) continue;
    const results = reply.results ?? places.map(() => ({ error: reply.error }));
    // A batch ends with the rule that used up its time. That rule goes last from now on.
    const late = performance.now() - began > 500;
    results.forEach((result, at) =>
      lane.answers.set(rules[places[at]].spec, {
        ...result, ...asked,
        slow: late && at === results.length - 1,
        lasts: lane.name !== "own" && !result.error, // no save changes a built-in rule
      }));
    drawWinners();
  }
  lane.busy = false;
}

function committeeList(answer) {
  const names = answer.election.names, more = answer.found - answer.committees.length;
  const joint = names.some((name) => name.includes(",")) ? "; " : ", ";
  return el("ul", { class: "committees" },
    answer.committees.map((committee) => el("li", {}, `{${committee.map((c) => names[c]).join(joint)}}`)),
    answer.optimal && (more > 0 || !answer.complete) &&
      el("li", { class: "muted" }, answer.complete ? `and ${more} more` : "the list is cut off"));
}

function featuredCard({ rule, answer }) {
  const fresh = isFresh(answer);
  return el("div", { class: `card ${fresh ? "" : "stale"}` },
    el("p", {}, el("b", {}, rule.title), " ", fresh ? answer.headline : "is working…", el("code", { class: "spec" }, rule.spec)),
    answer?.error ? el("p", { class: "notice" }, answer.error) : answer && committeeList(answer),
    el("p", { class: "muted" }, prose(rule.definition), " ", rule.matters),
    rule.note && el("p", { class: "muted" }, el("b", {}, "Note: "), prose(rule.note)));
}

// Where the candidates fill more than a page, the most approved come first, since the winners are mostly there.
function winnerColumns() {
  const all = range(0, election.names.length);
  if (all.length > pageSize.rank) all.sort((a, b) => scores[b] - scores[a]);
  return onPage("rank", all.length).map((place) => all[place]);
}

function fateCell(answer, candidate) {
  const cell = (sign, words, kind = "in") => el("td", { class: kind, "aria-label": words }, sign);
  if (!answer.ever.includes(candidate)) return answer.settled ? cell("·", "never", "out") : cell("?", "not known", "out");
  if (!answer.optimal) return cell("◇", "in the best committee found");
  if (!answer.settled) return cell("◕", "at least sometimes");
  return answer.always.includes(candidate) ? cell("●", "always") : cell("◐", "sometimes");
}

// Counts the winners who are on the table's other pages.
function elsewhereCell(answer, columns) {
  const others = answer.ever.filter((candidate) => !columns.includes(candidate));
  const names = others.slice(0, 20).map((candidate) => election.names[candidate]).join(", ");
  const title = others.length > 0 && `On other pages: ${names}${others.length > 20 ? ", …" : ""}`;
  return el("td", { class: "elsewhere", title }, others.length > 0 && `+${others.length}`);
}

function sizeWords(answer) {
  if (!answer.optimal) return "not proved";
  if (!answer.settled) return "ties cut off";
  const size = [...new Set(answer.sizes)].join("–");
  if (!answer.complete) return `${size} (many)`;
  return answer.found > 1 ? `${size} (${answer.found}\u00a0tie)` : size;
}

function sameCommittees(one, other) {
  const isWhole = (answer) => isFresh(answer) && answer.complete && answer.found === answer.committees.length;
  return isWhole(one) && isWhole(other) && JSON.stringify(one.committees) === JSON.stringify(other.committees);
}

function ruleHead({ rule, own, place }) {
  const title = [rule.spec, rule.definition, rule.note].filter(Boolean).join("\n");
  if (own) return el("th", { scope: "row", title }, el("b", {}, rule.title));
  const click = () => {
    picked = picked === rule.spec ? null : rule.spec;
    drawWinners();
  };
  const pressed = String(picked === rule.spec);
  return el("th", { scope: "row" },
    el("button", { type: "button", id: `rule${place}`, tabindex: -1, title, "aria-pressed": pressed, click }, rule.title));
}

function winnerRow(entry, columns, reference) {
  const { rule, answer, own } = entry, paged = columns.length < election.names.length;
  const row = (...cells) =>
    el("tr", { class: `${own ? "own" : ""} ${isFresh(answer) ? "" : "stale"}`, "data-rule": rule.spec }, ruleHead(entry), cells);
  const across = (words, title) => row(el("td", { colspan: columns.length + (paged ? 2 : 1), class: "words", title }, words));
  // An answer to the last election stays, dimmed, while its columns still mean the same.
  if (answer?.election.names !== election.names) return across("…");
  if (answer.error) return across("! no result", answer.error);
  return row(
    columns.map((candidate) => fateCell(answer, candidate)),
    paged && elsewhereCell(answer, columns),
    el("td", { class: "words size", title: answer.headline }, sizeWords(answer),
      !own && sameCommittees(answer, reference) && el("b", { title: "The same committees as your rule" }, " =")));
}

function drawWinnersTable(entries, reference) {
  const columns = winnerColumns(), paged = columns.length < election.names.length;
  patch(byId("winners"),
    el("thead", {}, el("tr", {},
      el("td"),
      columns.map((candidate) => nameHead(election.names, candidate)),
      paged && el("th", { scope: "col", class: "words", title: "Winners on other pages" }, "more"),
      el("th", { scope: "col", class: "words size" }, "size"))),
    el("tbody", {}, entries.map((entry) => winnerRow(entry, columns, reference))));
}

function drawWinners() {
  if (!state) return;
  const entries = lanes.flatMap((lane) =>
    state.rules[lane.name].map((rule, place) => ({ rule, place, answer: answerTo(lane, rule), own: lane.name === "own" })));
  const owns = entries.filter((entry) => entry.own), table = byId("winners");
  const reference = owns.find(({ rule }) => rule.spec === state.focus) ?? owns[0];
  const shown = entries.filter(({ rule, own }) => own || isSought("find-rule", rule));
  const stop = table.querySelector('[tabindex="0"]')?.id;
  fill(byId("featured"), entries.filter(({ rule, own }) => own || [picked, state.focus].includes(rule.spec)).map(featuredCard));
  const paged = () => election.names.length > pageSize.rank;
  keepingFocus(() => {
    drawToFit(table, "rank", () => drawWinnersTable(shown, reference?.answer));
    fill(byId("ranks"), pager("rank", election.names.length, "ranks", drawWinners), paged() && ", most approved first");
  });
  tabStop(table, table.querySelector(`#${stop}`) ?? table.querySelector("button"));
  table.setAttribute("aria-busy", String(!entries.every(({ answer }) => isFresh(answer))));
  const some = (test) => shown.some(({ answer }) => isFresh(answer) && !answer.error && test(answer));
  fill(byId("winners-key"),
    shown.length === owns.length && "No built-in rule matches. ",
    paged() && "“more” counts a rule's winners on the other pages. ",
    some((answer) => answer.optimal && !answer.settled) && "Where the ties are cut off, ◕ wins at least sometimes and ? is not known. ",
    some((answer) => !answer.optimal) && "◇ is in the best committee that a solver found in its time, which may not win. ",
    reference && `= marks the same committees as ${reference.rule.title}. `,
    "Click a rule to list its committees.");
}
