"""The rule designer's local page: ballots to edit, every rule's winners, and one rule's axioms.

`session` watches the rule file and runs the search, `verdicts` turns its reports into what the page shows,
`elections` answers for the ballots in the grid, and `app` serves them. The page is the scripts in static/.

Invariants:

- The browser sends elections and picks from lists. It never sends code or a path.
- Rules run in worker processes, so one that hangs or crashes stops nothing else.
- A verdict or a winner is shown as current only if it came from the files as they are now.
- No winner is out of sight without a cue: a table shows the columns that fit, and counts the rest.
"""
