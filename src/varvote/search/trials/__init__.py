"""One axiom on one election, which is a *trial*, and what comes of it.

`driver.try_axiom` is the only loop over an axiom's findings, and `memo` the only thing that remembers a
rule's answers. A trial that finds a violation gives a `Witness`: the election, and the settings that repeat
the very same sample. `shrink` makes a witness smaller, `counterexamples` verifies it afresh, and `replay`
runs a saved one again.
"""
