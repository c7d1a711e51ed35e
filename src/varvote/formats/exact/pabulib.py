"""Pabulib's participatory budgeting files. Costs and the budget play no part."""

import re
from collections.abc import Iterator

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.decoding import csv_rows
from varvote.formats.limits import check_shape
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, bit_table
from varvote.formats.words import fold, lines_named, listed, number, quoted, tidy

_Record = tuple[int, list[str]]  # a line's number and its cells


def looks_like_pabulib(head: str) -> bool:
    return bool(re.search(r'(?im)^"?meta"?[;,\t ]*\n\s*"?key"? *[;,\t]', head))


def read_pabulib(text: str, options: Options, account: Account) -> Reading:
    options.allow("a Pabulib file", "top", "min_points", "delimiter")
    found = re.search(r'(?im)^ *"?(?:key|project_id)"? *([;,\t])', text)
    rows = csv_rows(text, options.delimiter or (found[1] if found else ";"), strict=False)
    meta = {fold(row[0]): row[1].strip() for _, row in _section(rows, "projects") if len(row) > 1}
    projects = _read_projects(_section(rows, "votes"))
    check_shape(text.count("\n") - len(projects), len(projects))
    masks = _read_votes(rows, list(projects), meta.get("vote_type", "").lower(), options, account)
    account.compare("num_votes", meta.get("num_votes"), len(masks), "voters")
    account.compare("num_projects", meta.get("num_projects"), len(projects), "projects")
    names = [tidy(project.get("name", "")) or key for key, project in projects.items()]
    reading = account.finish("pabulib", names, masks, ids=list(projects))
    if options.top is None and options.min_points is None:
        wrong = [
            f"project {quoted(key)} states {quoted(project['votes'])} and has {score}"
            for (key, project), score in zip(projects.items(), reading.election.scores, strict=True)
            if project.get("votes") and number(project["votes"]) != score
        ]
        if wrong:
            reading.notices.append(
                f"The votes column disagrees with the ballots for {counted(len(wrong), 'project')}: "
                f"{wrong[0]}. The ballots were used."
            )
    return reading


def _section(rows: Iterator[_Record], following: str) -> list[_Record]:
    """The filled rows up to the title of the following section."""
    section: list[_Record] = []
    line = 1
    for line, row in rows:
        if row and fold(row[0]) == following and not "".join(row[1:]).strip():
            return section
        if "".join(row).strip():
            section.append((line, row))
    raise InputError(
        f"The file ends at line {line} with no {following.upper()} section. A Pabulib file has META, "
        "PROJECTS and VOTES; check that it is complete and that its quotation marks are closed."
    )


def _column_names(header: _Record, needed: str) -> list[str]:
    names = [fold(name).replace(" ", "_") for name in header[1]]
    if needed not in names:
        raise InputError(f"Line {header[0]}: expected a header with the column {needed!r}. Add it.")
    return names


def _read_projects(rows: list[_Record]) -> dict[str, dict[str, str]]:
    if len(rows) < 2:
        raise InputError("The PROJECTS section lists no project. An election needs at least one.")
    names = _column_names(rows[0], "project_id")
    projects = {}
    for line, row in rows[1:]:
        project = dict(zip(names, map(str.strip, row), strict=False))
        key = project.get("project_id", "")
        if not key or key in projects:
            raise InputError(f"Line {line}: the project id {quoted(key)} is empty or taken. Give it its own.")
        projects[key] = project
    return projects


def _check_vote_type(kind: str, has_points: bool, options: Options) -> None:
    """Rankings and points need a flag that says what approves, and approvals take none."""
    if kind == "ordinal":
        if options.top is None:
            raise InputError(
                "This file holds rankings (vote_type ordinal), not approvals. "
                "To approve each voter's first K projects, add --top K."
            )
    elif kind in ("cumulative", "scoring") or (has_points and not kind):
        if options.min_points is None:
            raise InputError(
                f"This file holds points (vote_type {kind or 'not given'}), not approvals. "
                "To approve each project given at least P points, add --min-points P."
            )
    elif kind in ("approval", "choose-1", ""):
        options.allow("approval ballots", "delimiter")
    elif options.top is None and options.min_points is None:
        raise InputError(
            f"Unknown vote_type {quoted(kind)}. Correct it, or say what approves with --top or --min-points."
        )


def _read_votes(
    rows: Iterator[_Record], ids: list[str], kind: str, options: Options, account: Account
) -> list[int]:
    """Each voter's ballot as a bit mask."""
    header = next((row for row in rows if "".join(row[1]).strip()), None)
    if header is None:
        return []
    names = _column_names(header, "vote")
    _check_vote_type(kind, "points" in names, options)
    vote_at, width = names.index("vote"), len(names)
    voter_at = names.index("voter_id") if "voter_id" in names else None
    points_at = None if options.min_points is None else _column_names(header, "points").index("points")
    account.ignored += [n for at, n in enumerate(names) if n and at not in (vote_at, voter_at, points_at)]
    if options.top is not None:
        account.details.append(f"approving the first {counted(options.top, 'place')}")
    elif points_at is not None:
        account.details.append(f"approving from {options.min_points} points")
    bits = bit_table(ids)
    bit, top = bits.__getitem__, options.top
    masks, repeats, voters = [], [], []
    for line, row in rows:
        if len(row) != width or not row[vote_at]:
            if not "".join(row).strip():
                continue
            if len(row) <= max(vote_at, voter_at or 0, points_at or 0) or "".join(row[width:]).strip():
                raise InputError(
                    f"Line {line} has {counted(len(row), 'cell')}, but the header has {width}. Correct it."
                )
        chosen = row[vote_at].split(",")
        if points_at is not None:
            chosen = _with_enough_points(chosen, row[points_at], options, line)
        elif top:
            chosen = list(dict.fromkeys(filter(None, map(str.strip, chosen))))[:top]
        # A sum is quickest. It has a bit for each project unless one is repeated, unknown or has spaces.
        try:
            mask = sum(map(bit, chosen))
        except KeyError:
            mask = 0
        if mask.bit_count() != len(chosen):
            chosen = list(filter(None, map(str.strip, chosen)))
            if missing := [key for key in chosen if key not in bits]:
                raise InputError(
                    f"Line {line}: project {listed(missing, 3)} is not under PROJECTS. "
                    "Correct the id or add it."
                )
            mask = sum(map(bit, set(chosen)))
            if mask.bit_count() != len(chosen):
                repeats.append(line)
        masks.append(mask)
        if voter_at is not None:
            voters.append(row[voter_at])
    if repeats:
        account.notices.append(f"A project listed twice on {lines_named(repeats)} counts once.")
    if again := len(voters) - len(set(voters)):
        account.notices.append(
            f"An earlier voter_id recurs on {counted(again, 'line')}. Each line is a voter."
        )
    return masks


def _with_enough_points(chosen: list[str], cell: str, options: Options, line: int) -> list[str]:
    chosen = list(filter(None, map(str.strip, chosen)))
    points = [number(text) for text in cell.split(",") if text.strip()]
    if len(points) != len(chosen) or None in points:
        raise InputError(
            f"Line {line}: the points {quoted(cell)} are not one number a project. Correct them."
        )
    return [
        key for key, given in zip(chosen, points, strict=True) if (given or 0) >= (options.min_points or 0)
    ]
