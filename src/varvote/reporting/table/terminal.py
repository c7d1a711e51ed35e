"""The table as text for an 80-column terminal. What `check` prints is in `profile`."""

from __future__ import annotations

import shlex
from collections.abc import Iterable

from varvote.core.text import counted, printable
from varvote.reporting.matrix import matrix
from varvote.reporting.report import Report
from varvote.reporting.table import choosing, findings_text, summary
from varvote.reporting.table.findings import Pair, findings
from varvote.reporting.table.findings_text import listed
from varvote.reporting.table.size_profiles import profiles_text
from varvote.reporting.table.summary import MARKS
from varvote.reporting.wording.cells import error_sentences, wrapped
from varvote.reporting.wording.rates import rate_label, rate_of

# With more rules than this, what takes several lines for each is left to the files.
_RULES_IN_FULL = 8
_NAMED_LEADERS = 2
_AXIOMS_BESIDE_A_CHOICE = 10


def render(report: Report) -> str:
    """The answer first: the rules that have what was required, or else the findings and the table."""
    if report.required:
        sections = _choice(report)
    else:
        sections = [
            *_findings(report),
            *_table(report),
            _rates(report),
            _notes(report),
            remarks_text(report),
            _sizes(report),
        ]
    return joined([*sections, wrapped(" ".join(summary.method(report))), errors_text(report)])


def joined(sections: Iterable[str]) -> str:
    """With an empty line between those that are not empty."""
    return "\n\n".join(filter(None, sections)) + "\n"


def headed(title: str, lines: Iterable[str]) -> str:
    """Empty if there are no lines."""
    shown = list(lines)
    return "\n".join([title, *shown]) if shown else ""


def item(text: str, bullet: str = "") -> str:
    """An indented entry of a list, whose further lines hang."""
    start = f"  {bullet} " if bullet else "  "
    return wrapped(text, start, " " * max(len(start), 4))


def _findings(report: Report) -> list[str]:
    found = findings(report)
    width = max((len(printable(best.group)) for best in found.leaders), default=0)
    leaders = [
        item(
            listed(best.rules, _NAMED_LEADERS),
            f"{printable(best.group):<{width}} {best.had:>2} of {best.axioms:<2} {_strength(best.proved)}",
        )
        for best in found.leaders
    ]
    if leaders and found.set_aside:
        leaders.append(item(findings_text.set_aside_sentence(found)))
    twins = [
        item(f"{listed(each.axioms)}: {findings_text.twins_words(each, report)}", _strength(each.proved))
        for each in found.twins
    ]
    rarities = [
        item(f"{listed(rare.axioms)}: {rare.rule}", _strength(rare.proved)) for rare in found.rarities
    ]
    pairs = [item(f"{listed(pair.axioms)}: {findings_text.pair_verdict(pair)}") for pair in found.pairs]
    pairs += [wrapped(scope, "  ") for scope in findings_text.pair_scopes(found.pairs)]
    return [
        wrapped(findings_text.tally_sentence(report)),
        headed(findings_text.LEADERS_TITLE, leaders),
        headed(findings_text.TWINS_TITLE, twins),
        headed(findings_text.RARITIES_TITLE, rarities),
        headed(f"{findings_text.PAIRS_TITLE} ({len(found.pairs)} of {found.unmet_pairs})", pairs),
    ]


def _strength(proved: bool) -> str:
    return MARKS[findings_text.strength(proved)].ljust(2)


def _choice(report: Report) -> list[str]:
    """The rules that have the required axioms, those with the most axioms and no caution first."""
    sections = [wrapped(findings_text.required_sentence(report))]
    if not report.rules:
        return [*sections, _could_any_rule(report), _left_out(report)]
    doubtful = summary.cautions(report)
    ranked = sorted(
        report.rules, key=lambda r: (r["spec"] in doubtful, -summary.axioms_had(report, r["spec"]))
    )
    costs = choosing.costs(report)
    sections += [_suggestion(report, rule, costs[rule["spec"]]) for rule in ranked[:_RULES_IN_FULL]]
    if rest := [rule["spec"] for rule in ranked[_RULES_IN_FULL:]]:
        sections.append(wrapped(f"Also: {'  '.join(rest)}", "", "  "))
    command = printable(f"varvote elect BALLOTS --rule {shlex.quote(ranked[0]['spec'])}")
    sections += [f"To count your ballots with one:\n  {command}", _left_out(report)]
    if culture := findings_text.rates_caption(report):
        sections.append(wrapped(f"Rates are shares of {culture}."))
    # A wide table would push the answer off the screen.
    if len(report.axioms) <= _AXIOMS_BESIDE_A_CHOICE:
        return [*sections, *_table(report)]
    key = (
        wrapped(meaning, f"{MARKS[state]:<3}", "   ") for state, meaning in summary.meanings(report).items()
    )
    return [*sections, "\n".join(key), cautions_text(report)]


def _suggestion(report: Report, rule: summary.Entry, costs: list[str]) -> str:
    spec, axioms = rule["spec"], {axiom["name"]: axiom for axiom in report.axioms}
    tally = f"Has {summary.axioms_had(report, spec)} of the {counted(len(axioms), 'axiom')}."
    about = " ".join(
        filter(None, [rule.get("matters"), rule.get("note"), choosing.typical_size(rule), tally])
    )
    lines = [wrapped(about, "  ")]
    for name in (*report.required, *costs):
        if name in axioms:
            cell, words = report.cell(spec, name), summary.full_name(axioms[name])
            if rate := rate_label(cell):
                words += f": fails in {rate}"
            lines.append(item(words, f"{summary.mark(cell):<2}"))
    return headed(wrapped(summary.full_name(rule)), lines)


def _could_any_rule(report: Report) -> str:
    """What `design` said of these very axioms, if the report asked it, and the command that does."""
    asked = [entry for entry in report.pairs if set(entry["axioms"]) == set(report.required)]
    scopes = findings_text.pair_scopes([Pair(tuple(entry["axioms"]), entry) for entry in asked])
    command = printable(findings_text.design_command(report.required))
    return "\n".join([*map(wrapped, scopes), "To learn whether any rule could, and why:", f"  {command}"])


def _left_out(report: Report) -> str:
    by_lack: dict[str, list[str]] = {}
    for rule, lacks in sorted(report.left_out.items(), key=lambda entry: len(entry[1])):
        by_lack.setdefault(listed(lacks), []).append(rule)
    lines = (item(f"Not seen to have {lacks}: {'  '.join(rules)}") for lacks, rules in by_lack.items())
    return headed(f"Left out ({counted(len(report.left_out), 'rule')})", lines)


def _table(report: Report) -> list[str]:
    """The marks, with their key and their cautions."""
    if not report.rules:
        return []
    groups = [[axiom["name"] for axiom in group] for group in summary.grouped(report).values()]
    marks = matrix(
        [rule["spec"] for rule in report.rules],
        groups,
        lambda rule, axiom: summary.mark(report.cell(rule, axiom)),
        telling_titles([*report.axioms, *report.rules]),
    )
    return [marks, key_text(report), cautions_text(report)]


def telling_titles(entries: Iterable[summary.Entry]) -> dict[str, str]:
    """By name, the titles that say more than it does."""
    named = ((summary.name_of(entry), summary.title_of(entry)) for entry in entries)
    return {name: title for name, title in named if summary.says_more(title, name)}


def _rates(report: Report) -> str:
    """Each rule's violations, the most frequent first."""
    culture = findings_text.rates_caption(report)
    if not culture:
        return ""
    if len(report.rules) > _RULES_IN_FULL:
        return wrapped(f"The other formats give each violation's rate, as a share of {culture}.")
    lines = []
    for rule in report.rules:
        measured = [cell for cell in summary.row(report, rule["spec"]) if rate_label(cell)]
        seen = sorted(filter(rate_of, measured), key=lambda cell: -(rate_of(cell) or 0))
        rates = [f"{cell.axiom} {rate_label(cell)}" for cell in seen]
        if unseen := len(measured) - len(seen):
            rates.append(f"{counted(unseen, 'violation')} not seen in the sample")
        if rates:
            lines.append(item(f"{rule['spec']}: {listed(rates)}"))
    return headed(wrapped(f"How often each violation occurs, among {culture}"), lines)


def _sizes(report: Report) -> str:
    profiles = summary.size_profiles(report)
    return profiles_text(profiles).rstrip("\n") if 0 < len(profiles) <= _RULES_IN_FULL else ""


def key_text(report: Report) -> str:
    return "\n".join(wrapped(meaning, f"{MARKS[key]:<3}", "   ") for key, meaning in summary.legend(report))


def cautions_text(report: Report) -> str:
    lines = []
    for rule, sentences in summary.cautions(report).items():
        prefix = f"{rule}: " if len(report.rules) > 1 else ""
        lines += [item(prefix + sentence, "-") for sentence in sentences]
    return headed("Read these marks with care", lines)


def _notes(report: Report) -> str:
    lines = (item(f"{', '.join(names)}: {note}") for names, note in summary.notes(report))
    return headed("Names that mean something else elsewhere", lines)


def remarks_text(report: Report) -> str:
    return "\n".join(wrapped(f"{rule}: {remark}", "", "    ") for rule, remark in summary.remarks(report))


def errors_text(report: Report) -> str:
    lines = []
    for cell in summary.errors(report):
        first, *rest = error_sentences(cell.error or {})
        lines += [wrapped(f"{cell.rule}: {first}", "! ", "  "), *map(item, rest)]
    return "\n".join(lines)
