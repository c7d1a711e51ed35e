"""MkDocs hooks: put the committed report into the site."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_REPORT = Path(__file__).resolve().parents[1] / "reports/report.html"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    files.append(File.generated(config, "report.html", abs_src_path=str(_REPORT)))
    return files
