"""Methods for about a dozen candidates or fewer, which treat every committee at once in one Python integer.

The exhaustive search comes here millions of times. So nothing here imports numpy, what depends only on a
ballot is computed once and remembered, and equal outcomes are the same object. A call takes microseconds, and
never looks at the time limit.
"""
