"""The random elections of a search. Hypothesis draws them once, for all rules and axioms."""

from varvote.core.election import Election
from varvote.search.engine.efforts import RUNGS, Rung


def draw_rungs(count: int, seed: int) -> list[tuple[Election, ...]]:
    return [_draw(rung, count, seed) for rung in RUNGS]


def _draw(rung: Rung, count: int, seed: int) -> tuple[Election, ...]:
    import tempfile

    import hypothesis
    from hypothesis.configuration import set_hypothesis_home_dir

    from varvote.strategies import elections

    found: dict[Election, None] = {}

    # Every setting is spelled out, so that the user's Hypothesis profile cannot change a report.
    @hypothesis.seed(f"{seed}/{rung}")
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
        backend="hypothesis",
    )
    @hypothesis.given(elections(**rung._asdict()))
    def collect(election: Election) -> None:
        found[election] = None

    with tempfile.TemporaryDirectory() as scratch:  # or Hypothesis leaves a folder wherever the user is
        set_hypothesis_home_dir(scratch)
        try:
            collect()
        finally:
            set_hypothesis_home_dir(None)
    return tuple(found)
