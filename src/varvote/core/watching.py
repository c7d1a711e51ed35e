"""A copy of an election that shows whether a rule looked at the ballots, or altered anything.

The copy starts with only the numbers of candidates and voters, the names and the scores. The slots for the
ballots are empty, so that the first use of them lands in `__getattr__`, whichever way it comes: `ballots`,
`tally`, `==`, `hash`, `repr`, pickling, a change or a solver. A deterministic rule that never gets there has
shown that its answer is the same for every election with those scores.
"""

from __future__ import annotations

from typing import Any

from varvote.core.election import Election, from_masks


class _Watched(Election):
    __slots__ = ("_unread",)
    _unread: Election | None

    def __getattr__(self, name: str) -> Any:
        if name not in ("_masks", "_counts") or self._unread is None:
            raise AttributeError(f"'Election' object has no attribute {name!r}")
        self._masks, self._counts, self._unread = self._unread._masks, self._unread._counts, None
        return getattr(self, name)


_Watched.__name__ = _Watched.__qualname__ = "Election"  # as a user's error messages should call it


def copy_for_rule(election: Election, watched: bool) -> Election:
    if not watched:
        return from_masks(election._m, election._masks, election._counts, election._names, election._scores)
    copy = object.__new__(_Watched)
    copy._m, copy._n, copy._names, copy._scores = election._m, election._n, election._names, election.scores
    copy._ballots = copy._tally = None
    copy._unread = election
    return copy


def is_unread(copy: Election) -> bool:
    """Whether it is a watched copy whose ballots nobody has asked for."""
    return type(copy) is _Watched and copy._unread is not None


def is_altered(copy: Election, election: Election) -> bool:
    if copy._m != election._m or copy._n != election._n:
        return True
    scores = copy._scores
    if scores is not None and scores is not election._scores and scores != election.scores:
        return True
    if type(copy) is _Watched and copy._unread is not None:
        return False
    return copy._masks is not election._masks or copy._counts is not election._counts
