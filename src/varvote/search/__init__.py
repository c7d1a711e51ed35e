"""Looks for counterexamples.

- `engine` searches every small election, and `scales` then takes the open cells to large ones.
- `auditing` asks the axioms about one real election, and `comparing` asks where two rules differ.
- `trials` holds what they all share: the one driver of an axiom, the one memo, and the making of
  counterexamples. `elections` enumerates the small elections.
- `cells` holds the results.

Invariants:

- `violated` rests on nothing but the rule itself. Each violation is run again with nothing remembered or
  assumed, so a shortcut can never invent one.
- A violation that was seen never ends as `holds`. If it cannot be confirmed, either the shortcut that made it
  is withdrawn, or the cell says that something is wrong.
- `holds` claims only what its evidence states, and `minimal` only that every smaller shape was searched,
  under the assumptions that the counterexample lists.
- Outside the audit, which has a time limit, the result depends on the seed and on nothing else.
"""
