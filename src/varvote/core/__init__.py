"""Elections, outcomes, rules and axioms. Imports nothing else of varvote.

Design:

- A set of candidates is a bit mask (`bits`). Users see frozensets, which are made on demand.
- An `Election` holds its voters in order, as runs of equal ballots, so nothing here works voter by voter.
- An `Outcome` is listed committees plus `blocks`, which stand for large ties without listing them.
- A `Rule` or an `Axiom` is a `Definition`: a plain function with its words and parameters. The `catalogue`
  finds definitions by spec, the built-in ones exactly as it finds a plug-in's.

Invariants:

- Elections and outcomes are immutable, so they can be shared, and whatever is derived from them can be kept.
- A rule's answer is understood or refused by name, never misread (`answers`).
- A search's shortcuts reach only the loops of the axiom under trial (`scope`), and never a rule.
- Other packages use `internal` and `watching` for whatever is not public, and touch no private attribute.
"""
