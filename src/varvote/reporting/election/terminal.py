"""What `elect` prints: the answer, the scores with who wins, and the rules behind each outcome."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from varvote.core.rule import Rule
from varvote.core.text import counted, printable
from varvote.reporting.election import explanations, outcomes
from varvote.reporting.election.phrases import WIDTH, whole_percent, wrapped_lines
from varvote.reporting.election.results import Group, Results

_ALL_ROWS = 30  # a longer ranking is cut
_FIRST_ROWS = 15  # and to this many rows
_RUNNERS_UP = 5
_ROOM_FOR_NAMES = 28  # columns that the marks must leave, where names are that long
_NAMES_IN_A_PARAGRAPH = 25  # average length; longer names get a line each
_TITLE_COLUMN = 36


def paragraphs(*blocks: Iterable[str]) -> str:
    """Blocks of lines, with a blank line between those that have any."""
    return "\n\n".join(filter(None, map("\n".join, blocks))) + "\n"


def results_text(results: Results, everyone: bool = False) -> str:
    """`everyone` asks for the whole ranking, however long."""
    table = _Table(results, everyone)
    if results.few_rules:
        answers = [_in_full(results, group) for group in results.groups]
        return paragraphs(*answers, missing_lines(results), table.lines(), _notes(results))
    if results.explanations:
        rules = [_explained(results, group) for group in results.groups]
    else:
        rules = [_rule_list(results, table.has_marks and len(table.rows) == len(results.ranking))]
    lead = wrapped_lines(" ".join(outcomes.lead_sentences(results)))
    return paragraphs(lead, table.lines(), *rules, missing_lines(results), _notes(results))


class _Table:
    """The ranking, with a column of marks for each outcome where they leave room for the names."""

    def __init__(self, results: Results, everyone: bool) -> None:
        self.results, election = results, results.election
        self.rows = results.ranking if everyone else _rows_worth_showing(results)
        self.rank_width = len(str(election.n_candidates)) + 1
        self.score_width = len(f"{max(election.scores):,}")
        self.step = 1 + max((len(group.letter) for group in results.groups), default=0)
        used = len(self._figures(self.rows[0])) + self.step * len(results.groups) + 1
        longest = max(len(election.label(candidate)) for candidate in self.rows)
        self.has_marks = results.few_rules or used + min(longest, _ROOM_FOR_NAMES) <= WIDTH
        self.chances = results.only_chances

    def _figures(self, candidate: int) -> str:
        score, rank = self.results.election.scores[candidate], f"#{self.results.rank[candidate]}"
        share = whole_percent(score, self.results.election.n_voters)
        return f"{rank:>{self.rank_width}}  {score:>{self.score_width},} {share:>4}  "

    def _middle(self, candidate: int) -> str:
        groups = self.results.groups
        if not self.has_marks:
            electing = [group for group in groups if outcomes.mark(group, candidate) == "●"]
            return f"{sum(len(group.rules) for group in electing):>5}  "
        marks = "".join(outcomes.mark(group, candidate).ljust(self.step) for group in groups)
        if self.chances:
            marks += f"{whole_percent(self.chances.wins[candidate], self.chances.samples):>7} "
        return marks + " "

    def _head(self) -> str:
        groups = self.results.groups
        if not self.has_marks:
            middle = "rules"
        else:
            letters = [group.letter if len(groups) > 1 else "" for group in groups]
            middle = "".join(letter.ljust(self.step) for letter in letters) + (
                " chance" if self.chances else ""
            )
        return ("approvals  ".rjust(len(self._figures(self.rows[0]))) + middle).rstrip()

    def lines(self) -> Iterator[str]:
        results = self.results
        yield self._head()
        for candidate in self.rows:
            yield from wrapped_lines(
                results.election.label(candidate), self._figures(candidate) + self._middle(candidate)
            )
        if hidden := len(results.ranking) - len(self.rows):
            yield f"{'…':>{self.rank_width}}  and {hidden:,} more; --all lists every candidate."
        if not self.has_marks:
            yield "“rules” counts the rules under which the candidate is sure to win."
            return
        used = {outcomes.mark(group, candidate) for group in results.groups for candidate in self.rows}
        key = [f"{mark} {meaning}" for mark, meaning in outcomes.MEANINGS.items() if mark in used]
        one_line = "   ".join(key)
        yield from [one_line] if key and len(one_line) <= WIDTH else key


def _rows_worth_showing(results: Results) -> list[int]:
    """For a few rules, that is all who may win and the runners-up."""
    if len(results.ranking) <= _ALL_ROWS:
        return results.ranking
    shown = set(results.ranking[:_FIRST_ROWS])
    if results.few_rules:
        shown.update(*(group.ever for group in results.groups))
        shown.update([candidate for candidate in results.ranking if candidate not in shown][:_RUNNERS_UP])
    return results.ranked(shown)


def _rule_list(results: Results, under_marks: bool) -> Iterator[str]:
    """A line for each rule. Unless the marks show all who win, each outcome gets a heading that says it."""
    labels = [printable(f"{group.letter} {outcomes.label(results, group)}") for group in results.groups]
    indent = max(map(len, labels), default=0) + 2 if under_marks else 5
    yield from _rule_line("outcome".ljust(indent) if under_marks else " " * indent, "rule", "--rule")
    for group, label in zip(results.groups, labels, strict=True):
        if not under_marks:
            yield from wrapped_lines(outcomes.description(results, group), f"{group.letter}  ")
        for place, rule in enumerate(group.rules):
            start = label if under_marks and place == 0 else ""
            yield from _rule_line(start.ljust(indent), rule.title, rule.spec)


def _rule_line(start: str, title: str, spec: str) -> list[str]:
    """The specs form a column, out of which a long one steps to the left."""
    title, spec = printable(title), printable(spec)
    room = WIDTH - len(start) - len(spec) - 2
    if len(title) > room:
        return [*wrapped_lines(title, start), *wrapped_lines(spec, " " * (len(start) + 2))]
    return [f"{start}{title.ljust(min(_TITLE_COLUMN, room))}  {spec}"]


def _explained(results: Results, group: Group) -> Iterator[str]:
    yield from wrapped_lines(outcomes.description(results, group), f"{group.letter}  ")
    for rule in group.rules:
        yield from wrapped_lines(outcomes.rule_name(rule), "   ")
        yield from _explanation(results, group, rule, "     ")


def _explanation(results: Results, group: Group, rule: Rule, indent: str) -> Iterator[str]:
    if explanation := results.explanations.get(rule.spec):
        for heading, text in explanations.sentences(results, group, explanation).items():
            yield from wrapped_lines(text, f"{indent}{heading + ':':<9}")


def _in_full(results: Results, group: Group) -> Iterator[str]:
    letter = f"{group.letter}  " if len(results.groups) > 1 else ""
    indent = " " * max(2, len(letter))
    yield from wrapped_lines(outcomes.group_sentence(results, group), letter)
    if not group.winners.optimal:
        yield from wrapped_lines(outcomes.shortfall(group.winners), indent)
    elif len(group.winners.committees) > 1:
        yield from _ties(results, group, indent)
    for rule in group.rules:
        if len(group.rules) > 1 and results.explanations:
            yield from wrapped_lines(outcomes.rule_name(rule), indent)
            yield from _explanation(results, group, rule, indent + "  ")
        else:
            yield from _explanation(results, group, rule, indent)


def _ties(results: Results, group: Group, indent: str) -> Iterator[str]:
    """What sets the tied committees apart."""
    committees = group.winners.committees
    shared = (
        frozenset.intersection(*committees) if group.winners.whole is None else group.winners.whole.always
    )
    which = "They" if group.winners.complete else f"The first {len(committees):,}"
    if not shared:
        yield f"{indent}{which} are:"
    elif group.winners.whole is None:
        yield f"{indent}{which} have {counted(len(shared), 'member')} in common, and add:"
    else:
        yield f"{indent}{which} add:"
    for number, committee in enumerate(committees, 1):
        names, start = results.names(committee - shared), f"{indent}{number:>2}. "
        if sum(map(len, names)) <= _NAMES_IN_A_PARAGRAPH * len(names):
            separator = "; " if any("," in name for name in names) else ", "
            yield from wrapped_lines(separator.join(names) or "nobody", start)
        else:
            for place, name in enumerate(names):
                yield from wrapped_lines(name, f"{start if place == 0 else ' ' * len(start)}- ")


def missing_lines(results: Results) -> Iterator[str]:
    """The rules that failed or were skipped."""
    for rule, error in results.failed:
        yield from wrapped_lines(f"{rule.title} gave no result: {error}", "! ")
    yield from skipped_lines(results)


def skipped_lines(results: Results) -> Iterator[str]:
    for rule in results.skipped:
        yield from wrapped_lines(f"Skipped as too slow for this election: {rule.title}. To run it:")
        yield "  " + printable(results.commands[rule.spec])  # in one piece, to be copied


def _notes(results: Results) -> Iterator[str]:
    winners, notes = [group.winners for group in results.groups], []
    listed_in_part = (
        not each.complete if results.few_rules else each.whole is None for each in winners if each.optimal
    )
    if any(listed_in_part):
        notes.append("Some lists of ties are cut off; --max-ties and --tie-time find more.")
    if any(each.out_of_time for each in winners):
        notes.append("Raise --time-limit to let the solver go on.")
    if results.explanations:
        notes.append(explanations.METHOD)
        if not results.few_rules:
            notes.append("Name a rule with --rule to search further for its margin.")
    elif winners:
        choose = "" if results.few_rules else "--rule picks one; "
        notes.append(f"{choose}--explain says why, and how close it was.")
    if notes:
        yield from wrapped_lines(" ".join(notes))
