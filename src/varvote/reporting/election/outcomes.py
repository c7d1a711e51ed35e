"""Who wins, in words."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from varvote.core.outcome import Status
from varvote.core.rule import Rule
from varvote.core.text import counted, span
from varvote.reporting.election.phrases import can_name_all, name_list, whole_percent, with_and
from varvote.reporting.election.results import Group, Results
from varvote.search.winners import Winners

_MARKS = {Status.ALWAYS: "●", Status.SOMETIMES: "◐", Status.NEVER: "·"}
MEANINGS = {
    "●": "wins",
    "◐": "is in some of the tied committees",
    "·": "loses",
    "+": "is in a tied committee that was found",
    "*": "is in the best committee found, which may not win",
    "?": "not known",
}
_FEW_LEFT_OUT = 3
_SHORT_NAME, _NAMES_IN_A_LINE = 9, 40  # characters
_MOST_RANGES = 8


def mark(group: Group, candidate: int) -> str:
    if (status := group.status(candidate)) is not None:
        return _MARKS[status]
    if candidate not in group.ever:
        return "?"
    return "+" if group.winners.optimal else "*"


def rule_name(rule: Rule) -> str:
    """The title, and the spec that `--rule` takes."""
    return f"{rule.title} [{rule.spec}]"


def lead_sentences(results: Results) -> list[str]:
    """The answer, for a reader who goes no further."""
    if results.few_rules:
        return [group_sentence(results, group) for group in results.groups]
    groups, sentences = results.groups, []
    answering = sum(len(group.rules) for group in groups)
    if len(groups) == 1:
        sentences.append(f"All {answering} rules that answered agree. Each {_elects(results, groups[0])}.")
    elif groups:
        commonest = max(groups, key=lambda group: len(group.rules))
        # Lists of ties that are cut off may be equal without showing it.
        cut_off = sum(group.winners.whole is None for group in groups)
        different = f"{'up to ' if cut_off else ''}{len(groups)} different outcomes"
        which = "" if answering == len(results.rules) else " that answered"
        sentences.append(f"The {answering} rules{which} give {different}.")
        if len(commonest.rules) > 1:
            sentences.append(
                f"The commonest, from {len(commonest.rules)} rules, {_elects(results, commonest)}."
            )
    return [leader_sentence(results), *sentences]


def leader_sentence(results: Results) -> str:
    scores, voters = results.election.scores, results.election.n_voters
    top = max(scores)
    if top == 0:
        return "No voter approves anyone."
    leaders = results.names(c for c, score in enumerate(scores) if score == top)
    verb = "leads" if len(leaders) == 1 else "share the lead"
    support = f"{top:,} of {counted(voters, 'voter')} ({whole_percent(top, voters)})"
    return f"{name_list(leaders)} {verb}, approved by {support}."


def group_sentence(results: Results, group: Group) -> str:
    first, *others = [rule.title for rule in group.rules]
    sentence = f"{first} {_elects(results, group)}."
    if others:
        sentence += f" So {'does' if len(others) == 1 else 'do'} {with_and(others)}."
    return sentence


def _elects(results: Results, group: Group) -> str:
    """What follows the rule's name."""
    winners, committee = group.winners, group.only_committee
    if committee is not None:
        names = results.names(committee)
        if len(names) == results.election.n_candidates > 1:
            return f"elects all {len(names):,} candidates"
        if not can_name_all(names):
            top = "the top " if results.is_top(committee) else ""
            return f"elects {top}{len(names):,} of the {results.election.n_candidates:,} candidates"
        return (
            f"elects {len(names):,}: {name_list(names)}" if len(names) > 3 else f"elects {name_list(names)}"
        )
    if winners.whole is None:
        return headline(winners)
    tie = f"ends in a tie between {counted(winners.whole.count(), 'committee')} of {span(group.sizes)}"
    sure = results.names(winners.whole.always)
    if not sure:
        return tie
    return f"{tie}, each with {name_list(sure) if can_name_all(sure) else f'the same {len(sure):,}'}"


def label(results: Results, group: Group) -> str:
    """The outcome in a word or two, for beside a table that shows who wins."""
    committee = group.only_committee
    if not group.winners.optimal:
        return "NOT PROVED"
    if committee is None:
        least, most = group.sizes
        if group.winners.whole is None:
            return "a tie" if len(group.winners.committees) > 1 else "may tie"
        return f"tie of {least}" if least == most else f"tie {least}–{most}"
    if len(committee) == 1 and len(name := results.names(committee)[0]) <= _SHORT_NAME:
        return name
    if len(committee) in (0, results.election.n_candidates):
        return "everyone" if committee else "nobody"
    return f"top {len(committee):,}" if results.is_top(committee) else counted(len(committee), "winner")


def description(results: Results, group: Group) -> str:
    """The outcome in about a line, with rows of the ranking where the names would take too long."""
    whole, committee = group.winners.whole, group.only_committee
    if committee is not None:
        return _members(results, committee) or heading(results, group)
    if whole is not None and whole.always and (shared := _members(results, whole.always)):
        return f"{counted(whole.count(), 'committee')} of {span(group.sizes)} tie, each with {shared}"
    return heading(results, group)


def heading(results: Results, group: Group) -> str:
    """The outcome without its names, which stand below."""
    winners, committee = group.winners, group.only_committee
    if winners.whole is None:
        return headline(winners)
    if committee is None:
        sure = f", all with the same {len(winners.whole.always):,}" if winners.whole.always else ""
        return f"{counted(winners.whole.count(), 'committee')} of {span(group.sizes)} tie{sure}"
    if len(committee) in (0, results.election.n_candidates):
        return "everyone wins" if committee else "nobody wins"
    if not results.is_top(committee):
        return f"{counted(len(committee), 'winner')}, not just by the highest scores"
    return "the leader wins alone" if len(committee) == 1 else f"the top {len(committee):,} win"


def _members(results: Results, committee: frozenset[int]) -> str:
    """Empty if neither their names nor their rows would fit a line."""
    names, everyone = results.names(committee), frozenset(results.ranking)
    if len(names) <= 1 or sum(map(len, names)) <= _NAMES_IN_A_LINE:
        return name_list(names)
    if committee == everyone:
        return f"all {len(names):,}"
    if results.is_top(committee):
        least = min(results.election.scores[candidate] for candidate in committee)
        return f"the top {len(names):,}, down to {counted(least, 'approval')}"
    if len(everyone - committee) <= _FEW_LEFT_OUT:
        return f"all but {', '.join(_rows(results, everyone - committee))}"
    rows = _rows(results, committee)
    return f"these {len(names):,}: {', '.join(rows)}" if len(rows) <= _MOST_RANGES else ""


def _rows(results: Results, candidates: Iterable[int]) -> list[str]:
    """Their rows of the ranking, as in "#1–30" and "#32"."""
    runs: list[list[int]] = []
    for row in sorted(results.rank[candidate] for candidate in candidates):
        if runs and runs[-1][-1] == row - 1:
            runs[-1].append(row)
        else:
            runs.append([row])
    return [f"#{run[0]}–{run[-1]}" if len(run) > 1 else f"#{run[0]}" for run in runs]


def headline(winners: Winners) -> str:
    """How many win, how many committees tie, and how sure that is."""
    size, shown = span(map(len, winners.committees)), len(winners.committees)
    if not winners.optimal:
        return f"stopped early with a committee of {size}, which is NOT PROVED to win"
    if winners.complete:
        return f"elects {size}" if shown == 1 else f"ties {shown:,} committees of {size}"
    if winners.ties:
        return f"ties {counted(winners.ties, 'committee')}; {shown:,} shown, of {size}"
    if winners.cut_by_limit:
        return f"ties more than {counted(shown, 'committee')}, of {size} in those found"
    return f"elects {size}; {counted(shown, 'winning committee')} found, and more may tie"


def shortfall(winners: Winners) -> str:
    """How far an unproved committee may be from winning."""
    advice = "" if winners.out_of_time else " More time would not settle it."
    if winners.value is None or winners.bound is None:
        return f"A solver stopped before it had proved this result.{advice}"
    value, bound = _rounded(winners.value), _rounded(winners.bound)
    if winners.value == winners.bound:
        return f"Its value, {value}, is the best, but its size is not proved to be the one picked.{advice}"
    return f"Its value is {value}. The best value lies between that and {bound}.{advice}"


def _rounded(value: int | Fraction) -> str:
    return f"{int(value):,}" if value.denominator == 1 else f"about {float(value):,.3f}"
