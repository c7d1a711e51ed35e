"""The search of every small election, in order of size, so that a counterexample is the smallest.

`run` probes each rule, and then goes through the shapes in waves. `plan` chooses a cell's elections from what
`state` knows of its rule. `dispatch` sends them to the workers in `parts`, where `work` tries them, and folds
the results in a fixed order. `minimising` fills the gaps below what was found, and `conclusions` makes cells.

The shortcuts, why each is sound, and what withdraws it:

- *Scores only.* The rule gets a copy that notices any look at the ballots. Until it looks, one election
  stands for all with its scores, exactly. At the first look the rule's search starts again without this.
- *Scores suffice* is the axiom's promise that, for such a rule, its verdict follows from the scores too.
- *Anonymous* and *neutral.* A rule that has passed the axiom of that name, which is always tried first and
  without renaming, gets one election for each class of renamings. If a remembered answer then misleads an
  axiom, the rule starts again without that symmetry, and the election goes to the symmetry's own cell.
- *An axiom has no favourites.* A stranger's axiom is not renamed while every election can be afforded. Beyond
  that, it is run on a random twin of each representative as well. If the two differ, in the cases met or in
  the elections asked about, the cell keeps only what was shown without renaming.
- *Rules in step* share one trial for as long as they give the same outcomes. This assumes nothing of them.

What a shortcut was tested on is finite, so evidence and counterexamples name the ones that they rest on.
"""
