"""Rewrites the pictures in docs/images: python scripts/screenshots.py

Each comes from the committed report, or from the tutorials' own files and commands. It needs chromium,
pdflatex and pdftoppm.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs/images"
WINDOW = {"width": 1280, "height": 860}

sys.path.insert(0, str(ROOT / "tests/support"))
from browser import chromium, expect, sandbox, visit  # noqa: E402


def blocks(page: str, language: str) -> list[str]:
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def run_from(page: str, beginning: str, folder: Path) -> None:
    """Run the page's command that begins so."""
    lines = "".join(blocks(page, "console")).replace("\\\n", "").splitlines()
    command = next(line for line in lines if line.startswith(f"$ {beginning}"))
    arguments = command.removeprefix("$ varvote")
    subprocess.run(f'"{sys.executable}" -m varvote {arguments}', shell=True, cwd=folder, check=True)


def report_pictures(browser: Any) -> None:
    with visit(browser, (ROOT / "reports/report.html").as_uri(), WINDOW) as page:
        page.screenshot(path=IMAGES / "report.png")
        for question, answer in (("rivals", "no"), ("majority", "yes"), ("ties", "no")):
            page.locator(f'#questions input[name="{question}"][value="{answer}"]').check()
        page.locator("#choose").evaluate("section => section.style.padding = '16px'")
        page.locator("#choose").screenshot(path=IMAGES / "choose-a-rule.png")


def board_picture(browser: Any, folder: Path) -> None:
    shutil.copytree(ROOT / "examples", folder / "examples")
    run_from("tutorial-poll.md", "varvote audit", folder)
    with visit(browser, (folder / "board.html").as_uri(), {"width": 900, "height": 1150}) as page:
        page.screenshot(path=IMAGES / "board.png")


def sandbox_picture(browser: Any, folder: Path) -> None:
    with sandbox(folder, "hall.py") as url, visit(browser, url, WINDOW) as page:
        # The proofs come last.
        expect(page.locator("#row").get_by_text("✓✓").first).to_be_visible(timeout=120_000)
        page.get_by_label(", majority: ").click()
        page.wait_for_timeout(1500)  # for the winners of the counterexample
        page.screenshot(path=IMAGES / "sandbox.png")


def latex_picture(folder: Path) -> None:
    run_from("tutorial-rule.md", "varvote report", folder)
    subprocess.run(["pdflatex", "-interaction=batchmode", "table/report.tex"], cwd=folder, check=True)
    subprocess.run(
        ["pdftoppm", "-png", "-r", "130", "-singlefile", "report.pdf", "sheet"], cwd=folder, check=True
    )
    sheet = Image.open(folder / "sheet.png").convert("L")
    inked = ImageOps.invert(sheet).getbbox()
    ImageOps.expand(sheet.crop(inked), border=24, fill="white").save(IMAGES / "latex-table.png")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        folder = Path(scratch)
        versions = [code for code in blocks("tutorial-rule.md", "python") if code.startswith("# hall.py")]
        (folder / "hall.py").write_text(versions[-1], encoding="utf-8")
        report_pictures(browser)
        board_picture(browser, folder)
        sandbox_picture(browser, folder)
        latex_picture(folder)


if __name__ == "__main__":
    main()
