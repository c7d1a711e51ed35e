"""Reads ballots from a table that does not state its own layout: CSV, a sheet or a data frame.

A table is read in three steps, which `planning.read_grid` runs in order.

1. Plan. Every row and every column gets one role in a `Plan` (plan.py). The rows come first: `headers`
   finds titles and headings, and `summaries` finds totals and notes. The rows that remain are ballots.
   Then `questions` chooses the columns to count, and the module of their layout (`matrix`, `checkbox`,
   `lists` or `pairs`) gives them their roles. `exporters` knows some programs by their signatures.
2. Check. `checks` accepts the plan only if the roles account for every cell that is not empty. Otherwise
   reading stops, with the first unexplained cell and the flag that would explain it.
3. Count. The layout's module turns the cells into ballots. It looks only at the plan.

Planning may judge by a sample of the rows, because the cells that count are then all checked. Nothing is
left out in silence: the account that goes with the election names each row and column that was set aside.
A flag settles one doubt and switches off no other check, so following a message cannot hide a second fault.
"""
