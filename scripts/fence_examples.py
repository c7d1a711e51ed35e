"""A Griffe extension for the API reference: shows a docstring's bare `>>>` examples as code."""

import re
from typing import Any

import griffe

# Indented examples belong to an "Examples:" section, which Griffe already understands.
_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


class FenceExamples(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring is not None:
            obj.docstring.value = _EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
