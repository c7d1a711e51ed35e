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
  return el("div", { class: `card ${isFresh(answer) ? "" : "stale"}` },
    el("p", {}, el("b", {}, rule.spec), " ", isFresh(answer) ? answer.headline : "is working…"),
    answer?.error ? el("p", { class: "notice" }, answer.error) : answer && committeeList(answer),
    el("p", { class: "muted" }, prose(rule.definition)));
}

// Where the candidates fill more than a page, the most approved come first, since the winners are mostly there.
function winnerColumns() {
  const all = range(0, election.names.length);
  fill(byId("ranks"), pager("rank", COLUMNS, all.length, "ranks"), all.length > COLUMNS && el("span", {}, "most approved first"));
  return all.length > COLUMNS ? all.sort((a, b) => scores[b] - scores[a]).slice(page.rank, page.rank + COLUMNS) : all;
}

function winnerRow({ rule, answer, own }, at, columns, reference) {
  const pick = () => { picked = picked === rule.spec ? null : rule.spec; drawWinners(); };
  const head = el("th", { scope: "row" }, own ? el("b", {}, rule.spec) : el("button", {
    type: "button", id: `rule${at}`, tabindex: -1, title: rule.definition, "aria-pressed": String(picked === rule.spec), click: pick,
  }, rule.spec));
  // An answer to the last election stays, dimmed, while its columns still mean the same.
  const usable = answer?.election.names === election.names;
  const row = (...cells) => el("tr", { class: `${own ? "own" : ""} ${isFresh(answer) ? "" : "stale"}`, "data-rule": rule.spec }, head, cells);
  if (!usable || answer.error) {
    return row(el("td", { colspan: columns.length + 1, class: "words", title: usable && answer.error }, usable ? "! no result" : "…"));
  }
  const sign = (c) => {
    const member = answer.ever.includes(c);
    if (!answer.optimal) return member ? ["◇", "in the best committee found"] : ["?", "not known"];
    if (!answer.complete) return member ? ["◕", "at least sometimes"] : ["?", "not known"];
    return answer.always.includes(c) ? ["●", "always"] : member ? ["◐", "sometimes"] : ["·", "never"];
  };
  const whole = (other) => isFresh(other) && other.complete && other.found === other.committees.length;
  const same = !own && whole(answer) && whole(reference) && JSON.stringify(answer.committees) === JSON.stringify(reference.committees);
  const size = [...new Set(answer.sizes)].join("–");
  return row(
    columns.map(sign).map(([glyph, words]) => el("td", { class: "·?".includes(glyph) ? "out" : "in", "aria-label": words }, glyph)),
    el("td", { class: "words size", title: answer.headline },
      !answer.optimal ? "not proved" : !answer.complete ? "ties cut off" : answer.found > 1 ? `${size} (${answer.found} tie)` : size,
      same && el("b", { title: "The same committees as your rule" }, " =")));
}

function drawWinners() {
  if (!state) return;
  const entries = lanes.flatMap((lane) =>
    state.rules[lane.name].map((rule) => ({ rule, answer: answerTo(lane, rule), own: lane.name === "own" })));
  const owns = entries.filter((entry) => entry.own), table = byId("winners");
  const reference = (owns.find(({ rule }) => rule.spec === state.focus) ?? owns[0]);
  const some = (test) => entries.some(({ answer }) => isFresh(answer) && !answer.error && test(answer));
  const stop = table.querySelector('[tabindex="0"]')?.id;
  keepingFocus(() => {
    const columns = winnerColumns();
    patch(table,
      el("thead", {}, el("tr", {}, el("td"), columns.map((c) => nameHead(c)), el("th", { scope: "col", class: "words size" }, "size"))),
      el("tbody", {}, entries.map((entry, at) => winnerRow(entry, at, columns, reference?.answer))));
  });
  tabStop(table, table.querySelector(`#${stop}`) ?? table.querySelector("button"));
  table.setAttribute("aria-busy", String(!entries.every(({ answer }) => isFresh(answer))));
  fill(byId("featured"), entries.filter(({ rule, own }) => own || [picked, state.focus].includes(rule.spec)).map(featuredCard));
  fill(byId("winners-key"),
    some((answer) => answer.optimal && !answer.complete) && "Where the ties are cut off, ◕ wins at least sometimes and ? is not known. ",
    some((answer) => !answer.optimal) && "◇ is in the best committee that a solver found in its time, which may not win. ",
    reference && `= marks the same committees as ${reference.rule.spec}. `,
    "Click a rule to list its committees.");
}
