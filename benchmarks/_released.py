"""The last release, as a baseline to run beside today's code."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "80a555c"
_ROOT = Path(__file__).resolve().parents[1]


@contextmanager
def released_environment() -> Iterator[dict[str, str]]:
    """Environment variables under which `python -m varvote`, and any `import varvote`, is the release.

    Its code comes from this clone's history, and it shares today's dependencies, so only varvote differs.
    """
    archive = subprocess.run(["git", "archive", COMMIT], cwd=_ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as scratch:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(scratch, filter="data")
        package = Path(scratch, "src/varvote")
        for catalogue in ("rules", "axioms"):
            Path(scratch, catalogue).rename(package / catalogue)
        environment = {**os.environ, "PYTHONPATH": str(package.parent)}
        where = [sys.executable, "-c", "import varvote.rules; print(varvote.rules.__file__)"]
        imported = subprocess.run(where, env=environment, capture_output=True, text=True, check=True).stdout
        if not Path(imported.strip()).is_relative_to(scratch):
            raise RuntimeError(f"The baseline would run {imported.strip()}, which is not the release.")
        yield environment
