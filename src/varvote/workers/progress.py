"""The progress bar of long runs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str, float], None]
"""Told what is being done, and the share of the run that is finished."""


def silent(doing: str, share: float) -> None:
    """The progress of a run that nobody watches."""


@contextmanager
def progress_bar(shown: bool = True) -> Iterator[Progress]:
    """On stderr. In a log, rather than a terminal, it moves only twice a minute."""
    if not shown:
        yield silent
        return
    from tqdm import tqdm

    live = sys.stderr.isatty() or "ipykernel" in sys.modules
    with tqdm(
        total=1000,
        leave=not live,  # a log cannot erase the line, so it ends it
        delay=0.5 if live else 5,
        mininterval=0.2 if live else 30,
        maxinterval=60,
        miniters=0,
        bar_format="{percentage:3.0f}% |{bar:20}| {elapsed} {desc}",
    ) as bar:

        def show(doing: str, share: float) -> None:
            bar.set_description_str(doing, refresh=False)
            bar.update(max(0, round(1000 * min(share, 1)) - bar.n))

        yield show
