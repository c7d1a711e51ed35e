// Talks to the server, reads ballot files, and starts the page.

const FIRST_ELECTION = { candidates: 5, ballots: [[0, 1], [0, 1, 2], [0, 2], [0, 1], [3], [0, 3, 4], [1]] };
let state = null; // the server's: its rules, the axiom row and any problem with the files
let upload = null; // the file last chosen, kept so that it can be read again with other options

async function send(address, body, type = "application/json") {
  try {
    const response = await fetch(address, body === undefined ? {} : { method: "POST", body, headers: { "Content-Type": type } });
    return { ...(await response.json()), status: response.status };
  } catch {
    return { error: "The sandbox did not answer. Check that it is still running." };
  }
}

async function followState() {
  for (;;) {
    const next = await send(`state?seen=${byId("offline").hidden && state?.revision}`);
    byId("offline").hidden = !next.error;
    if (next.error) await new Promise((resume) => setTimeout(resume, 2000));
    if (next.error || next.revision === state?.revision) continue;
    const before = state;
    state = next;
    byId("problem").hidden = !state.problem;
    byId("problem").textContent = state.problem;
    fill(byId("watching"), state.files.length
      ? ["Watching ", el("code", {}, state.files.join(", ")), ". Save to check again."]
      : ["To try a rule of your own: ", el("code", {}, "varvote new my_rule.py"), ", then ", el("code", {}, "varvote sandbox my_rule.py")]);
    if (state.version !== before?.version || state.focus !== before?.focus) {
      drawFocus();
      refreshWinners();
      drawWinners();
    }
    drawAxioms();
  }
}

async function readUpload() {
  const query = new URLSearchParams({ filename: upload.name }), file = upload;
  for (const [name, value] of new FormData(byId("options"))) {
    for (const line of value.split(/\r?\n/)) if (line) query.append(name, line);
  }
  byId("reading").hidden = false;
  fill(byId("account"), el("p", {}, `Reading ${file.name}…`));
  showOptions(() => false);
  const reply = await send(`upload?${query}`, file, "application/octet-stream");
  if (file !== upload) return;
  const said = reply.error ? [reply.error] : reply.notices;
  fill(byId("account"),
    !reply.error && el("p", {}, el("b", {}, file.name), ` ${reply.summary}`),
    said.map((text) => el("p", { class: "notice" }, text)));
  // A message names the options that settle it, so those are the ones to offer.
  const flags = said.join(" ").match(/--[a-z-]+/g) ?? [];
  showOptions((label) => flags.includes(label.dataset.flag) || label.control.value);
  if (reply.error) return;
  Object.assign(page, { row: 0, column: 0, rank: 0 });
  chosen = null;
  show(electionOf(reply));
  if (state) drawAxioms();
}

function showOptions(wanted) {
  const labels = [...byId("options").querySelectorAll("label")];
  for (const label of labels) label.hidden = !wanted(label);
  byId("again").hidden = labels.every((label) => label.hidden);
  byId("all-options").hidden = labels.every((label) => !label.hidden);
}

function takeFile(file) {
  if (!file) return;
  upload = file;
  byId("options").reset();
  readUpload();
}

const clicks = {
  "add-voter": addVoter,
  "add-candidate": addCandidate,
  random: () => edit({ ballots: election.ballots.map(() => range(0, election.names.length).filter(() => Math.random() < 0.5)) }),
  empty: () => edit({ ballots: election.ballots.map(() => []) }),
  undo: () => show(earlier.pop(), false),
  open: () => byId("file").click(),
  dismiss: () => { byId("reading").hidden = true; },
  "all-options": () => showOptions(() => true),
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
byId("file").addEventListener("change", ({ target }) => { takeFile(target.files[0]); target.value = ""; });
byId("options").addEventListener("submit", (event) => { event.preventDefault(); readUpload(); });
byId("focus").addEventListener("change", ({ target }) => send("focus", JSON.stringify(target.value)));
byId("find-rule").addEventListener("input", drawWinners);
byId("find-axiom").addEventListener("input", () => state && drawAxioms());
// A phone's address bar changes only the height, which moves no column.
let fittedWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== fittedWidth) drawTablesAfresh();
  fittedWidth = innerWidth;
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => { event.preventDefault(); takeFile(event.dataTransfer.files[0]); });
arrowKeys(byId("grid"), "button");
arrowKeys(byId("winners"), "button");

try {
  show(electionOf(JSON.parse(sessionStorage.election)), false);
} catch {
  show(electionOf(FIRST_ELECTION), false);
}
followState();
