"""Puts a report together, and turns every result into words, pages and plots.

The layers below compute data and make no pages. That gives these invariants:

- Every format of a report is rendered from the `Report` alone, so a saved one renders again without running
  any rule. A renderer copes with the absence of any key that an earlier release did not write.
- What a verdict may claim is worded once, in `wording`, so no format claims more than another.
- Users' text is escaped where it enters a format, and nowhere earlier.

`api` has `check` and `report`, and `build` runs their stages. `table` renders the rule × axiom table,
`election` the results of one real election, and `studies` those of random ones. `presenters` is how a result
from a lower layer finds its own words.
"""
