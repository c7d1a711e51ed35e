"""The small elections of one shape: all of them, or one for each group that a rule cannot tell apart.

`enumeration` lists them in a fixed order, and counts them without listing, so that a search can be cut into
parts and can tell when a shape is complete. `representatives` goes the other way, from any election to the
one that stands for it. `blocs` adds larger, regular elections, which cover no shape in full.
"""
