"""Headless Chromium for the tests of the report and the sandbox, and a sandbox to point it at."""

import contextlib
import json
import shutil
import signal
import subprocess
import sys

import pytest

# Without these, Chromium calls home at every start.
FLAGS = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]  # fmt: skip
WIDE, NARROW = {"width": 1440, "height": 900}, {"width": 390, "height": 800}
LAPTOP = {"width": 1280, "height": 720}


@contextlib.contextmanager
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="the browser tests need playwright")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("the browser tests need chromium on PATH")
    api.expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


def expect(locator):
    from playwright.sync_api import expect

    return expect(locator)


@contextlib.contextmanager
def visit(browser, url, viewport=WIDE, **options):
    """A page that must see no script error, dialog, breach of its policy or outside request."""
    page, trouble = browser.new_page(viewport=viewport, **options), []
    home = ("data:", url.partition("#")[0])
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda note: "Content Security Policy" in note.text and trouble.append(note.text))
    page.on("request", lambda request: request.url.startswith(home) or trouble.append(request.url))
    try:
        page.goto(url)
        yield page
    finally:
        page.close()
    assert not trouble


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


@contextlib.contextmanager
def sandbox(folder, *words):
    """Runs `varvote sandbox` as a user does, and gives its address."""
    command = [sys.executable, "-m", "varvote", "sandbox", *words, "--no-browser", "--format", "json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, encoding="utf-8", **pipes) as process:
        try:
            yield json.loads(process.stdout.readline() or pytest.fail(process.stderr.read()))["url"]
        finally:
            process.send_signal(signal.SIGTERM)
            said = process.communicate(timeout=30)[1]
    assert process.returncode == 0 and "Traceback" not in said, said
