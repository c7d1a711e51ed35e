"""What differs between the rows of a study, and what they share."""

from collections.abc import Sequence
from typing import Any

from varvote.core.parameters import split_spec
from varvote.core.text import counted
from varvote.experiments.results import Row


def coordinates(row: Row) -> dict[str, Any]:
    return {**row.parameters, "voters": row.voters, "candidates": row.candidates}


def varying(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """Each coordinate that takes several values, with those values."""
    found: dict[str, dict[Any, None]] = {}
    for row in rows:
        for key, value in coordinates(row).items():
            found.setdefault(key, {})[value] = None
    return {key: list(values) for key, values in found.items() if len(values) > 1}


def shown(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:g}" if isinstance(value, float) else f"{value:,}" if isinstance(value, int) else value


def phrase(key: str, value: Any) -> str:
    return counted(value, key[:-1]) if key in ("voters", "candidates") else f"{key} = {shown(value)}"


def shared_setting(rows: Sequence[Row]) -> str:
    """Such as "20 candidates, 100 voters, impartial culture (p=0.5)"."""
    first, changing = rows[0], varying(rows)
    parts = [phrase(key, coordinates(first)[key]) for key in ("candidates", "voters") if key not in changing]
    if first.culture == "resampled":
        return ", ".join([*parts, "drawn with replacement from the real ballots"])
    specs = [split_spec(culture) for culture in dict.fromkeys(row.culture for row in rows)]
    name, values = specs[0]
    fixed = [f"{key}={value}" for key, value in values.items() if all(s.get(key) == value for _, s in specs)]
    title = name if name.startswith("sampler ") else f"{name} culture"
    return ", ".join([*parts, title + (f" ({', '.join(fixed)})" if fixed else "")])
