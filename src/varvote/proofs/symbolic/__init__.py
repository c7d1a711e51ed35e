"""Elections whose ballot counts are unknown, conditions on those counts, and the solver.

- `formulas`: linear expressions and conditions. Equal ones are one object, so comparing them is free.
- `terms`: numbers that are only piecewise linear, such as a maximum or a rounded quotient.
- `radicals`: expressions divided by an irrational power.
- `substitution`: the same formula on a changed election, or its truth on a concrete one.
- `elections`: what the encodings of rules and axioms work with.
- `scripts` and `solver`: formulas as SMT-LIB text, and z3's answers.

All arithmetic is in whole numbers and fractions. An unknown is a whole number that is never negative, unless
it is a `Term` (whole, of any sign) or stands for a root (real, never negative).
"""
