"""A rule's reason, margin and chances, a sentence or two for each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from varvote.core.outcome import Outcome
from varvote.core.text import counted
from varvote.explaining.api import Explanation
from varvote.explaining.chances import Chances
from varvote.explaining.edits import Flip
from varvote.explaining.margins import Margin
from varvote.explaining.patterns import Kind, Pattern
from varvote.explaining.reasons import Reason
from varvote.reporting.election.phrases import (
    Standing,
    ballot_change,
    consequence,
    in_sentence,
    name_list,
    whole_percent,
    with_and,
)
from varvote.reporting.election.results import Group, Results

METHOD = (
    "Each reason comes from running the rule on changed ballots, and names a quota or a gap only if that "
    "predicted every trial. The margin is the fewest approvals, added or withdrawn, that change the outcome; "
    "making or breaking a tie counts. “At most” means that a smaller change may exist. A chance is how "
    "often a candidate wins outright when as many voters are drawn again at random from those who voted."
)
_VOTERS_NAMED = 3
_CANDIDATES_NAMED = 4
_ROOM_FOR_CHANCES, _ROOM_FOR_FEW_RULES = 110, 300  # characters
_CHANCE_WIDTH = 8  # beside a name
_NOTABLE = Fraction(1, 100)  # a chance nearer than this to none or all is not worth a place in a sentence


def sentences(results: Results, group: Group, explanation: Explanation) -> dict[str, str]:
    """Under the headings "Why", "Margin" and "Chances"."""
    if explanation.reason is None:
        return {"Why": f"Not explained. {explanation.error}"}
    margin = explanation.margin
    return {
        "Why": reason_sentence(results, group, explanation.reason),
        "Margin": f"{margin_size(margin).capitalize()}. {margin_sentence(results, group, margin)}",
        "Chances": chances_sentence(results, explanation.chances),
    }


# The reason


def reason_sentence(results: Results, group: Group, reason: Reason) -> str:
    whole = group.winners.whole
    if whole is None:
        return _by_ballots(results, group.winners.committees[0], "In one winning committee, it")
    if reason.pattern is not None:
        start = "It" if reason.everywhere else "With scores like these, it"
        return f"{start} elects {_pattern_words(results, reason.pattern)}. {_edge(results, whole)}"
    if whole.always != frozenset(results.ranking[: len(whole.always)]):
        start = "In one winning committee, it" if whole.tied else "It"
        return _by_ballots(results, group.winners.committees[0], start)
    looks = "reads whole ballots" if reason.reads_ballots else "looks only at the scores"
    parts = [f"It {looks}, and no simple quota or gap was found to describe it.", _edge(results, whole)]
    # For a rule that reads ballots, a bar depends on which voters change, so it would mislead.
    if not reason.reads_ballots and (bars := _bars(results, reason)):
        parts.append(f"With the other scores as they are, {bars}.")
    return " ".join(parts)


def _pattern_words(results: Results, pattern: Pattern) -> str:
    scores, voters = results.election.scores, results.election.n_voters
    number = int(pattern.number)
    approvals, share = counted(number, "approval"), f"{number / voters:.1%} of the voters".replace(".0%", "%")
    top = "the top scorer" if number == 1 else f"the top {number:,}"
    match pattern.kind:
        case Kind.QUOTA:
            return f"everyone with at least {approvals} ({share})"
        case Kind.ABOVE_QUOTA:
            return f"everyone with more than {approvals} ({share}), and nobody with fewer"
        case Kind.TOP_WITH_TIES:
            return f"{top}, and anyone who ties for {'first' if number == 1 else 'the last'} place"
        case Kind.TOP:
            return top
        case Kind.NEAR_LEADER:
            return f"everyone within {approvals} of the leader's {max(scores):,}"
        case Kind.SHARE_OF_LEADER:
            hundredths = pattern.number * 100
            part = f"{hundredths}%" if hundredths.denominator == 1 else str(pattern.number)
            return f"everyone with at least {part} of the leader's {counted(max(scores), 'approval')}"
        case Kind.FIRST_GAP:
            return f"everyone above the first gap of at least {approvals}"
        case Kind.LARGEST_GAP:
            gap = max(high - low for low, high in pairwise(sorted(scores)))
            return f"everyone above the largest gap in the scores, which is {counted(gap, 'approval')}"
        case Kind.ABOVE_MEAN:
            return f"everyone above the average score, which is {sum(scores) / len(scores):,.1f}"
        case Kind.HALF_OF_APPROVALS:
            return f"the fewest top scorers who hold more than half of all {counted(sum(scores), 'approval')}"


def _scored(results: Results, candidate: int) -> str:
    return f"{in_sentence(results.election.label(candidate))} ({results.election.scores[candidate]:,})"


def _edge(results: Results, whole: Outcome) -> str:
    """The last in and the first out."""
    sure = results.ranked(whole.always)
    out = [candidate for candidate in results.ranking if candidate not in whole.ever]
    if not whole.ever:
        return f"Nobody wins, not even {_scored(results, out[0])}."
    parts = [f"{_scored(results, sure[-1])} is the last in"] if sure else []
    if tied := results.names(whole.ever - whole.always):
        parts.append(f"{name_list(tied)} {'ties' if len(tied) == 1 else 'tie'} for a place")
    parts.append(f"{_scored(results, out[0])} is the first out" if out else "nobody is left out")
    return f"{', '.join(parts[:-1])}, and {parts[-1]}."


def _bars(results: Results, reason: Reason) -> str:
    parts = []
    if enter := reason.to_enter:
        parts.append(f"{in_sentence(results.election.label(enter.candidate))} would win with {enter.score:,}")
    if stay := reason.to_stay:
        name = in_sentence(results.election.label(stay.candidate))
        parts.append(f"{name} would no longer be sure to win with {stay.score - 1:,}")
    return ", and ".join(parts)


def _by_ballots(results: Results, committee: frozenset[int], start: str) -> str:
    """For winners who are not just the top scorers: whom they displace, and whom they reach."""
    election = results.election
    top = frozenset(results.ranking[: len(committee)])
    passed, chosen = results.ranked(top - committee), results.ranked(committee - top)
    if passed and election.scores[passed[0]] > election.scores[chosen[-1]]:
        choice = (
            f"{start} passes over {_scored(results, passed[0])} but elects {_scored(results, chosen[-1])}."
        )
    else:
        choice = f"{start} elects {len(committee):,} of the top scorers."

    def reached(members: frozenset[int]) -> int:
        return sum(count for ballot, count in election.tally.items() if not members.isdisjoint(ballot))

    served, by_top = reached(committee), reached(top)
    if served and served == reached(frozenset(results.ranking)):
        return f"{choice} That gives a winner to every voter who approved anyone."
    if served > by_top:
        top_words = "the top scorer" if len(top) == 1 else f"the top {len(top):,}"
        return (
            f"{choice} That gives a winner to {counted(served, 'voter')}, against {by_top:,} for {top_words}."
        )
    return choice


# The margin


def margin_size(margin: Margin, briefly: bool = False) -> str:
    if margin.changes is None:
        return "none" if margin.exact else "not found"
    approvals = counted(margin.changes, "approval")
    if margin.exact:
        return f"exactly {approvals}"
    return f"at most {approvals}" + (
        f", and at least {margin.at_least:,}" if margin.at_least > 1 and not briefly else ""
    )


def margin_sentence(results: Results, group: Group, margin: Margin) -> str:
    """The changes and what they do."""
    stopped = " The time limit ended the search." if margin.out_of_time else ""
    if margin.after is None:
        if margin.exact:
            return "No change to these voters' ballots alters the outcome."
        return f"No change that was tried alters the outcome.{stopped}"
    before, after = group.winners.whole, margin.after.whole
    effect = "the winning committees would change"
    if before is not None and after is not None:
        effect = consequence(_standing(results, before), _standing(results, after)) or effect
    return f"If {_flip_words(results, margin.flips, margin.any_voters)}, then {effect}.{stopped}"


def _standing(results: Results, outcome: Outcome) -> Standing:
    return Standing(results.names(outcome.always), results.names(outcome.ever))


def _flip_words(results: Results, flips: Sequence[Flip], any_voters: bool) -> str:
    label = results.election.label
    totals: Counter[tuple[int, bool]] = Counter()
    for flip in flips:
        totals[flip.candidate, flip.added] += flip.voters
    if not any_voters and all(flip.voters == 1 for flip in flips):
        voters = sorted({flip.first_voter for flip in flips})
        if len(voters) <= _VOTERS_NAMED:
            return with_and([_one_voter(results, voter, flips) for voter in voters])
    clauses = []
    for (candidate, added), count in totals.most_common(_CANDIDATES_NAMED):
        noun = "voter" if any_voters else "particular voter"
        who = f"one {noun}" if count == 1 else counted(count, noun)
        name = [label(candidate)]
        clauses.append(f"{who} {ballot_change(name, []) if added else ballot_change([], name)}")
    if others := [count for _, count in totals.most_common()[_CANDIDATES_NAMED:]]:
        clauses.append(f"{counted(sum(others), 'approval')} of {counted(len(others), 'other')} changed")
    return with_and(clauses)


def _one_voter(results: Results, voter: int, flips: Sequence[Flip]) -> str:
    own = [flip for flip in flips if flip.first_voter == voter]
    added = results.names(flip.candidate for flip in own if flip.added)
    dropped = results.names(flip.candidate for flip in own if not flip.added)
    return f"voter {voter + 1:,} {ballot_change(added, dropped)}"


# The chances


def chances_sentence(results: Results, chances: Chances | None) -> str:
    """Those in doubt by name, the most doubtful if they are many, and the others together."""
    if chances is None:
        return "Not measured: the rule was too slow, or had no answer for some resampled voters."
    if not any(chances.wins_or_ties):
        return f"Nobody wins in any of {counted(chances.samples, 'sample')}."
    samples, wins, rare = chances.samples, chances.wins, chances.samples * _NOTABLE
    safe = [c for c in results.ranking if samples - wins[c] < rare]
    doubtful = [c for c in results.ranking if c not in safe and chances.wins_or_ties[c] >= rare]
    named = _most_doubtful(results, chances, doubtful)
    parts = []
    if safe:
        least = whole_percent(min(wins[c] for c in safe), samples)
        parts.append(f"{name_list(results.names(safe), room=40)} {'>99%' if least == '99%' else least}")
    for candidate in results.ranked(named):
        parts.append(f"{in_sentence(results.election.label(candidate))} {_chance(chances, candidate)}")
    if len(doubtful) > len(named):
        parts.append(f"{len(doubtful) - len(named):,} more in doubt")
    if rest := [chances.wins_or_ties[c] for c in results.ranking if c not in safe and c not in doubtful]:
        parts.append(f"{'the rest' if parts else 'everyone'} {'under 1%' if any(rest) else '0%'}")
    return f"In {counted(samples, 'sample')}: {'; '.join(parts)}."


def _most_doubtful(results: Results, chances: Chances, doubtful: list[int]) -> list[int]:
    """As many as a sentence has room for, those nearest to even odds first."""
    room, named = _ROOM_FOR_FEW_RULES if results.few_rules else _ROOM_FOR_CHANCES, []
    for candidate in sorted(
        doubtful, key=lambda c: abs(chances.wins[c] + chances.wins_or_ties[c] - chances.samples)
    ):
        if room > 0:
            named.append(candidate)
            room -= len(in_sentence(results.election.label(candidate))) + _CHANCE_WIDTH
    return named


def _chance(chances: Chances, candidate: int) -> str:
    """The share of outright wins, and of ties where they are not rare."""
    wins = chances.wins[candidate]
    ties = chances.wins_or_ties[candidate] - wins
    share = whole_percent(wins, chances.samples)
    return (
        f"{share} (ties {whole_percent(ties, chances.samples)})"
        if ties >= chances.samples * _NOTABLE
        else share
    )
