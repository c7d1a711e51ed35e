"""How elections, outcomes and cells look in Jupyter."""

from html import escape
from itertools import islice

from varvote.core.bits import indices
from varvote.core.election import Election, default_name, merge_runs
from varvote.core.internal import given_names, run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.search.cells import Cell

_ROWS, _COLUMNS = 30, 30


def _row(tag: str, cells: list[object]) -> str:
    # MathJax would otherwise typeset a name that holds dollar signs.
    opening = f'<{tag} class="tex2jax_ignore mathjax_ignore">'
    return "<tr>" + "".join(f"{opening}{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"


def election_html(election: Election) -> str:
    """A grid of approvals, with a row for each run of equal ballots."""
    shown = range(min(election.n_candidates, _COLUMNS))
    masks, counts = merge_runs(run_masks(election), run_counts(election))
    rows = [_row("th", ["voters", *map(election.label, shown)])]
    for mask, count in islice(zip(masks, counts, strict=True), _ROWS):
        approved = set(indices(mask))
        rows.append(_row("td", [f"{count:,} ×", *("✓" if c in approved else "" for c in shown)]))
    rows.append(_row("th", ["score", *(f"{election.scores[c]:,}" for c in shown)]))
    caption = f"{election.n_voters:,} voters, {election.n_candidates:,} candidates"
    if len(masks) > _ROWS or election.n_candidates > _COLUMNS:
        caption += f" (cut off at {_ROWS} rows and {_COLUMNS} candidates)"
    return f"<table><caption>{caption}</caption>{''.join(rows)}</table>"


def outcome_html(outcome: Outcome) -> str:
    """A row for each winning committee."""
    shown, complete = outcome.first(_ROWS)
    names = given_names(outcome)
    name = names.__getitem__ if names else default_name
    rows = [_row("td", [len(s), ", ".join(map(name, sorted(s))) or "nobody"]) for s in shown]
    caption = "Winning committees" if outcome.optimal else "Best committee found, not proved optimal"
    if not complete:
        caption += f" (cut off after {len(shown)})"
    return f"<table><caption>{caption}</caption>{_row('th', ['size', 'members'])}{''.join(rows)}</table>"


def cell_html(cell: Cell) -> str:
    return f"<pre>{escape(str(cell))}</pre>"
