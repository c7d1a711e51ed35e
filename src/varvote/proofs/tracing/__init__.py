"""Derives from a rule's own Python the condition under which each committee wins, for any number of voters.

The function is not run on stand-in numbers, which real code could always tell from ints. Its syntax tree is
interpreted, and the interpreter knows a fixed list of statements, types and library functions. Whatever else
an election can reach is refused with its line. A proof therefore rests on these invariants:

1. The tree is the code that runs (`sources`).
2. No unknown count is handed to real code. Real code runs only on plain values, and only from a list of
   functions without side effects (`library`, `methods`).
3. Nothing that outlives the call is changed (`interpreter`), so the rule is a function of the election.
4. The paths cover every election: one is dropped only when the solver shows that none takes it (`paths`).
5. No order is assumed that the counts do not fix (`cells`, `loops`). A traced rule is therefore anonymous.
6. An election from every path and every branch gives the same winners in the real function (`replay`).

Floats are followed as the fractions that they stand for, and the trace says so.

From the bottom up: `paths` keeps decisions and guards; `amounts`, `cells` and `containers` are the values;
`loops`, `comparing`, `sorting` and `operators` act on them; `arithmetic`, `iterating`, `dicts`, `outcomes`,
`library` and `methods` stand for Python's functions; `expressions`, `statements` and `interpreter` walk the
tree; and `trace` puts the paths together.
"""
