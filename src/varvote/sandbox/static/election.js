// The election, and the edits that can be made to it.

const MOST_UNDOS = 100;
const earlier = [];

// An election is replaced, never altered. Row r stands for counts[r] voters who cast ballots[r]. `named` says
// whether rules are told the names. `step` is the step of a counterexample that it is, if any.
let election, scores;

const letters = (c) => (c < 26 ? "" : letters(Math.floor(c / 26) - 1)) + String.fromCharCode(97 + (c % 26));

function electionOf({ candidates, ballots, counts }) {
  const named = Array.isArray(candidates);
  return { named, names: named ? candidates : range(0, candidates).map(letters), ballots, counts: counts ?? ballots.map(() => 1) };
}

const asSent = ({ named, names, ballots, counts }) => ({ candidates: named ? names : names.length, ballots, counts });

function show(next, remember = true) {
  // The steps of counterexamples do not pile up, so that one Undo leads back to the user's own ballots.
  if (remember && election && !(election.step && next.step)) earlier.push(election);
  if (earlier.length > MOST_UNDOS) earlier.shift();
  const sameCandidates = election?.names === next.names;
  election = next;
  scores = next.names.map(() => 0);
  next.ballots.forEach((ballot, r) => ballot.forEach((c) => (scores[c] += next.counts[r])));
  refreshWinners();
  if (sameCandidates) drawElection();
  else drawTablesAfresh();
  drawStory();
  try {
    sessionStorage.election = next.ballots.length <= 1000 ? JSON.stringify(asSent(next)) : "";
  } catch {
    // Without storage, a reload starts afresh.
  }
}

function drawTablesAfresh() {
  forgetFit();
  drawWinners();
  drawElection();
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
  ballots: election.ballots.map((ballot) => ballot.filter((c) => c !== gone).map((c) => (c > gone ? c - 1 : c))),
});
