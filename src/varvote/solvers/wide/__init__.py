"""Methods for any number of candidates: bounds, branching and integer programs.

Each is a `Solution` that holds a committee from the start and improves it, so it has an answer at any time
limit. It is `optimal` only once the committee's value, computed in integers, meets the bound. Floats may
steer a search but never decide it, with one exception: HiGHS is believed when it reports that a program with
small whole coefficients has no solution, or no better one.

Where a method gives way to another, it does so after a count of steps, never of seconds, so that results
repeat.
"""
