"""Try rules on a grid of ballots in the browser. A rule file is ordinary Python, run with your rights."""

import argparse
import contextlib
import json
import os
import signal
import socket
import sys
import threading
import webbrowser

from werkzeug.serving import WSGIRequestHandler, make_server

from varvote.cli import common
from varvote.core.errors import InputError
from varvote.sandbox.app import create_app
from varvote.sandbox.session import Session

_HOST = "127.0.0.1"


class _Quiet(WSGIRequestHandler):
    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """Every toggle is a request, and a line for each would bury the address."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "rule",
        metavar="RULE",
        nargs="?",
        help="file.py, file.py:name or a spec; default: built-in rules only",
    )
    common.add_axioms(parser)
    for noun, metavar in (("candidates", "M"), ("voters", "N")):
        meaning = f"also search elections with your number of {noun}"
        parser.add_argument(f"--{noun}", type=common.whole(1), metavar=metavar, help=meaning)
    parser.add_argument("--port", type=common.whole(0), default=0, metavar="N", help="default: a free one")
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")
    common.add_workers(parser, cluster=False)
    common.add_format(parser)


def _listen(port: int) -> socket.socket:
    if port > 65535:
        raise InputError(f"There is no port {port}. Choose one up to 65535, or leave out --port.")
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"Cannot use port {port}: {cause}. Choose another, or leave out --port.") from None


def run(args: argparse.Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too stops the workers
    stdout = sys.stdout  # while a rule file loads, sys.stdout leads to stderr
    with (
        contextlib.suppress(KeyboardInterrupt),
        _listen(args.port) as listener,
        Session(
            args.rule, args.axiom, args.workers, candidates=args.candidates, voters=args.voters
        ) as session,
    ):
        port, app = listener.getsockname()[1], create_app(session)
        server = make_server(_HOST, port, app, threaded=True, request_handler=_Quiet, fd=listener.fileno())
        url = f"http://{_HOST}:{port}/"
        # On one line, since the reader cannot wait for the end of the output.
        address = json.dumps({"format": 1, "url": url}) if args.format == "json" else url
        print(address, file=stdout, flush=True)
        files = ", ".join(session.state["files"])
        saving = f"Save {files} to check again. " if files else ""
        common.say(f"The sandbox is running. {saving}Ctrl-C ends.")
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        server.serve_forever()
    return common.DONE
