"""The installed rules and axioms, described from their own code, for `varvote list` and the catalogue
page."""

from collections.abc import Iterable
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import default_rules
from varvote.core.definition import Definition
from varvote.core.internal import function_of, parameters_of
from varvote.core.rule import Rule
from varvote.core.text import markdown_text
from varvote.reporting.markdown_table import markdown_table
from varvote.reporting.wording.cells import wrapped

Description = dict[str, Any]
"""One rule or axiom, as `varvote list --format json` prints it."""

_PICK = (
    "Every rule also takes pick=all (default), pick=smallest or pick=largest. A share may be written as "
    "0.25, 1/4 or 25%."
)
_TERMS = (
    "There are m candidates and n voters, and s(c) is the score of c: the number of voters who approve it. A "
    "candidate's status is never, sometimes or always, by how many of the tied winning committees hold it. "
    "The distance between a ballot and a committee is the number of candidates in just one of the two, and "
    "the voter's agreement is m less that distance."
)
_OWN_WORDING = (
    "Each axiom is required of every election. The forms for tied outcomes are this project's own, and so is "
    'the wording of any rule or axiom whose source says "after".'
)


def _described_parameters(definition: Definition) -> list[dict[str, Any]]:
    parameters, entries = parameters_of(definition), []
    for name in parameters.readers:
        default = parameters.defaults.get(name)
        entries.append(
            {
                "name": name,
                "allowed": parameters.allowed(name),
                "required": name not in parameters.defaults,
                "default": None if default is None else str(default),
            }
        )
    return entries


def described(definition: Definition) -> Description:
    """Everything that a rule or an axiom says about itself."""
    entry: Description = {
        "name": definition.name,
        "title": definition.title,
        "definition": definition.definition,
        "matters": definition.matters,
        "note": definition.note,
        "source": definition.source,
        "parameters": _described_parameters(definition),
    }
    if isinstance(definition, Rule):
        variants = [rule for rule in default_rules() if function_of(rule) is function_of(definition)]
        entry["complexity"] = definition.complexity
        entry["in_report"] = [rule.spec for rule in variants]
        entry["titles"] = {rule.spec: rule.title for rule in variants}
        if variants and _needs_parameters(entry):
            # Its words may depend on the parameters, so the report's first setting speaks for it.
            entry |= {"title": variants[0].title, "matters": variants[0].matters, "note": variants[0].note}
    if isinstance(definition, Axiom):
        entry["group"] = definition.group
    return entry


def _needs_parameters(entry: Description) -> bool:
    return any(parameter["required"] for parameter in entry["parameters"])


def _heading(entry: Description) -> str:
    if entry.get("titles") and _needs_parameters(entry):
        return f'{entry["name"]}, as in "{entry["title"]}"'
    return f"{entry['name']}: {entry['title']}"


def _facts(entry: Description) -> list[str]:
    facts = [f"Note on the name: {entry['note']}"] if entry["note"] else []
    for parameter in entry["parameters"]:
        if parameter["required"]:
            need = "required"
        else:
            need = f"default {parameter['default']}" if parameter["default"] else "optional"
        facts.append(f"{parameter['name']} ({need}): {parameter['allowed']}")
    facts += [f"{key.capitalize()}: {entry[key]}" for key in ("source", "complexity") if entry.get(key)]
    if entry.get("in_report") not in (None, [], [entry["name"]]):
        settings = [f"{spec} ({title})" for spec, title in entry["titles"].items()]
        facts.append(f"In the default report: {'; '.join(settings)}")
    return facts


def _by_group(axioms: list[Description]) -> dict[str, list[Description]]:
    groups: dict[str, list[Description]] = {}
    for entry in axioms:
        groups.setdefault(entry["group"], []).append(entry)
    return groups


def _entry_text(entry: Description) -> str:
    lines = [wrapped(_heading(entry)), wrapped(entry["definition"], "  "), wrapped(entry["matters"], "  ")]
    lines += [wrapped(fact, "  - ", "    ") for fact in _facts(entry)]
    return "\n".join(filter(None, lines))


def listing_text(rules: list[Description], axioms: list[Description]) -> str:
    """The descriptions for a terminal."""
    sections = []
    if rules:
        sections += ["RULES", *map(_entry_text, rules), wrapped(_PICK)]
    for group, entries in _by_group(axioms).items():
        sections += [wrapped(f"AXIOMS: {group}"), *map(_entry_text, entries)]
    return "\n\n".join([*sections, wrapped(_TERMS)]) + "\n"


def _with_code(text: str) -> str:
    """Docstrings mark code with backticks, which stay code."""
    pieces = text.split("`")
    if len(pieces) % 2 == 0:
        return markdown_text(text)
    return "".join(f"`{piece}`" if place % 2 else markdown_text(piece) for place, piece in enumerate(pieces))


def _table(header: list[str], rows: Iterable[Iterable[str]]) -> str:
    return "\n".join(markdown_table(header, [list(map(markdown_text, row)) for row in rows]))


def _entry_markdown(entry: Description, level: int) -> list[str]:
    facts = "\n".join(f"- {markdown_text(fact)}" for fact in _facts(entry))
    return [f"{'#' * level} {markdown_text(entry['name'])}", _with_code(entry["definition"]), facts]


def listing_markdown(rules: list[Description], axioms: list[Description]) -> str:
    """The descriptions as a page: an overview in a table, then each definition."""
    sections = ["# Catalogue", f"Generated by `varvote list --format markdown`. {_TERMS}"]
    if rules:
        overview = [(entry["name"], entry["title"], entry["matters"]) for entry in rules]
        sections += ["## Rules", _PICK, _table(["rule", "in words, for example", "when to use it"], overview)]
    for entry in rules:
        sections += _entry_markdown(entry, 3)
    if axioms:
        sections += ["## Axioms", _OWN_WORDING]
    for group, entries in _by_group(axioms).items():
        overview = [(entry["name"], entry["title"], entry["matters"]) for entry in entries]
        sections.append(f"### {markdown_text(group.capitalize())}")
        sections.append(_table(["axiom", "in words", "when it matters"], overview))
        for entry in entries:
            sections += _entry_markdown(entry, 4)
    return "\n\n".join(filter(None, sections)) + "\n"
