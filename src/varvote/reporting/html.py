"""Self-contained web pages: a template, with its styles and scripts inlined.

Users' text stays text in two ways. Templates escape every value, and each page carries a content security
policy under which the browser runs the page's own script alone and fetches nothing.
"""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from varvote.core.text import printable

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _templates() -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("varvote.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["printable"] = lambda text: printable(str(text))
    return environment


def render_fragment(template: str, **values: Any) -> str:
    """A template of reporting/templates, filled with these values."""
    return _templates().get_template(template).render(**values)


def render_page(template: str, styles: Sequence[str], scripts: Sequence[str], **values: Any) -> str:
    """The same, with the named files of reporting/static as `style` and `script`, and with their `policy`.

    The policy forbids `style` attributes, so set sizes through classes or in SVG.
    """
    from markupsafe import Markup

    style, script = _joined(styles), _joined(scripts)
    policy = f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}"
    return render_fragment(template, style=Markup(style), script=Markup(script), policy=policy, **values)


def _joined(names: Sequence[str]) -> str:
    return "\n".join((files("varvote.reporting") / "static" / name).read_text("utf-8") for name in names)


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
