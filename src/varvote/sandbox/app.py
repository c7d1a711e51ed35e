"""The sandbox's web application. The browser sends elections and picks from lists: never code or a path."""

from __future__ import annotations

import re
from importlib.resources import files
from typing import Any

from flask import Flask, Response, abort, render_template, request
from werkzeug.exceptions import HTTPException

from varvote.core.errors import InputError
from varvote.formats.limits import MAX_BYTES
from varvote.formats.options import CHOICES, FLAGS, REPEATED, flag
from varvote.sandbox.elections import read_grid, read_upload, winners
from varvote.sandbox.session import Outdated, Session

# Any port, so that a tunnel works. Another name could be a stranger's that resolves to this machine.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_BUNDLES = {
    "js": (
        "text/javascript",
        ["tables.js", "election.js", "grid.js", "winners.js", "axioms.js", "sandbox.js"],
    ),
    "css": ("text/css", ["sandbox.css"]),
}
_LONG_POLL = 20


def _refuse_other_sites() -> None:
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host):
        abort(403, "The sandbox answers only at 127.0.0.1 and localhost.")
    foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and request.path != "/"
    if foreign or request.headers.get("Origin") not in (None, f"http://{host}"):
        abort(403, "The sandbox answers only its own page.")
    # Another site's page can send these types only with a permission that is never given.
    if request.method == "POST" and request.mimetype not in ("application/json", "application/octet-stream"):
        abort(415, "Send application/json, or application/octet-stream for a ballot file.")


def _bundle(kind: str) -> Response:
    mimetype, names = _BUNDLES[kind]
    parts = [files("varvote.reporting") / "static" / f"base.{kind}"]
    parts += [files("varvote.sandbox") / "static" / name for name in names]
    return Response("\n".join(part.read_text("utf-8") for part in parts), mimetype=mimetype)


def _refusal(error: Exception) -> tuple[dict[str, Any], int]:
    if isinstance(error, HTTPException):
        return {"error": error.description}, error.code or 500
    return {"error": str(error)}, 409 if isinstance(error, Outdated) else 400


def create_app(session: Session) -> Flask:
    """The page, and the requests that it makes of this session."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_BYTES
    app.before_request(_refuse_other_sites)
    app.add_url_rule("/sandbox.<any(js, css):kind>", view_func=_bundle)
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(InputError, _refusal)

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> str:
        options = [
            (name, flag(name), meaning, CHOICES.get(name), name in REPEATED)
            for name, (_, meaning) in FLAGS.items()
        ]
        return render_template("sandbox.html", options=options)

    @app.get("/state")
    def state() -> dict[str, Any]:
        return session.next_state(request.args.get("seen"), _LONG_POLL)

    @app.post("/focus")
    def focus() -> dict[str, Any]:
        session.focus_on(request.get_json())
        return {}

    @app.post("/winners/<any(own, 'built-in'):lane>")
    def elect(lane: str) -> dict[str, Any]:
        version = request.args.get("version", "")
        rules, pool = session.lane(lane, version)
        by_place = {str(place): rule for place, rule in enumerate(rules)}
        places = request.args.getlist("rule")
        if not places or not by_place.keys() >= set(places):
            raise InputError("Name each rule by its place in the sandbox's list.")
        results = winners([by_place[place] for place in places], read_grid(request.get_data()), pool)
        session.lane(lane, version)  # a save stops the worker, which is no fault of the rule
        return {"results": results}

    @app.post("/upload")
    def upload() -> dict[str, Any]:
        given = request.args
        options: dict[str, Any] = {name: given[name] for name in FLAGS if name in given}
        options |= {name: given.getlist(name) for name in REPEATED if name in given}
        return read_upload(request.get_data(), given.get("filename", ""), options)

    return app
