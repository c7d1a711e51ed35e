"""Whether any rule can have a set of axioms, on every election up to a size.

The rules considered are anonymous and return one committee, so each is a finite *table* from elections to
committees. Axioms need no second form here. z3 proposes a table, the axioms' ordinary functions are run
against it, and each violation becomes a *ban*: entries that no table may hold all together. That repeats
until a table passes, or no table avoids the bans.

"Possible" is sound because the last table passed every axiom on every starting election, with no change
left out. "Impossible" is sound if each ban is, which takes that its violation cites every election that it
rests on. For an axiom that does not promise this, the bans of the answer are tried against every other table.

    tables         tables, bans, and one axiom against one table
    proposer       asks z3 for a table
    table_search   the loop of proposing and banning
    argument       turns the bans into steps that a person can follow
    fitting        which rules of the catalogue would do
    table_file     a table as a rule file
"""
