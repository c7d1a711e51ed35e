"""Methods for up to about two dozen candidates, which go through every committee with numpy.

A scan gives every tie at no extra cost. It looks at the time limit between chunks of ballots, and raises
`OutOfTime`; its caller then turns to `wide`, which always has some committee and a bound to offer.
"""
