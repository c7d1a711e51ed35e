"""The search at every scale, for the cells that the exhaustive search of small elections left open.

Real rules say "the top 15", "5%" or "at least 100 ballots", and no small election shows what they do there.
This stage goes to 64 candidates and 10,000 voters, or as far as the rule's own numbers call for. It stays
cheap because an election is a few distinct ballots with a count for each.

For each rule (`stage`, `quests`):

1. A *survey* reads the numbers in the rule (`own_code`, `hints`) and measures its cost by size (`prices`).
2. Rounds of *sweeps* follow (`sweeping`). A sweep explores the rule with no axiom in mind (`exploring`): it
   draws elections (`drawing`), varies those that showed something new (`variations`), and bisects to where
   the outcome changes (`boundaries`). Then each axiom is tried there, with its changes aimed (`attempts`).
3. Violations are shrunk and verified (`settling`), tried on the other axioms (`reuse`), and marked if floats
   made them (`rounding`). Ticks get what was *not* seen (`blind_spots`).

Invariants:

- Nothing here is exhaustive, so no shortcut can make a claim false. Hints, aims and samples decide only where
  to look. A violation counts once the unaltered rule, asked afresh, has shown it.
- Work is counted in lines of Python (`amounts`), never by a clock, and rounds are folded in a fixed order. So
  a seed gives one result on any number of workers. The one exception is the limit on a single call.
- What an axiom meets in the sweeps depends on the rule and the seed alone. Only reuse can refute a cell in a
  report that would have stayed open alone.
- A rule is not taken where it is costly, and the evidence says how far it went. A crash is an error.
"""
