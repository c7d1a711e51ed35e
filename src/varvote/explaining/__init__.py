"""Why a rule chose its winners on one real election, and how close that was.

Everything here comes from running the rule, so a stranger's rule gets the same treatment as a built-in one.
The package computes and `reporting.election` words.

- `observer` runs the rule on changed elections, which `edits` builds from the real ballots.
- `reasons` tests plain descriptions, such as a quota or a gap, and keeps one only if it predicts every trial.
- `margins` looks for the fewest approvals to add or withdraw that change the outcome. `ruling_out` shows that
  no fewer do by trying them all, and `regions` by reasoning from what `tracing` and `traced` note of a run.
- `chances` counts each candidate's wins when the voters are drawn again, with replacement.

Invariants:

- A margin comes with its changes, and the rule was run on the real ballots with just those changes.
- A margin is exact only when every smaller change was ruled out. Nothing is assumed of the rule but that it
  gives one election one answer: not monotonicity, not anonymity, not neutrality.
- The one shortcut is that an answer given without a look at the ballots is the answer for all elections with
  those scores and that many voters. It is checked on each call, not once for the rule.
- A call that fails, or whose ties cannot be compared, is undecided. It is neither a change nor ruled out.
- Work is counted in calls, so a seed gives one result unless the time limit comes first, which is recorded.
"""
