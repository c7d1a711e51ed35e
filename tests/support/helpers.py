"""What many tests need."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("VARVOTE_TEST_DATA") or ROOT.parent / "shared" / "data")


def real_file(name):
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in VARVOTE_TEST_DATA. CONTRIBUTING.md says where it comes from.")
    return DATA / name


def varvote(*words, status=0, **options):
    """Run the command as a user does, and check its exit status and that it shows no traceback."""
    command = [sys.executable, "-m", "varvote", *map(str, words)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=500, check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
    return done


def varvote_json(*words, **options):
    return json.loads(varvote(*words, "--format", "json", **options).stdout)
