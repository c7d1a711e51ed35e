"""Asks each axiom about one real election.

`api` shares the time limit among the rules and makes the cells. `job` audits one rule in a worker, with ever
larger samples of each axiom's changes. `steps` describes the elections that a violation cites.

Invariants: `violated` was confirmed with outcomes computed afresh, and `holds` is complete only if every
change was tried. A check that did not fit the time is `untested`, with the reason. Unlike a search, an audit
is bounded by time, so its samples depend on the machine.
"""
