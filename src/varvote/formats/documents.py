"""JSON, and abcvoting's YAML."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from varvote.core.errors import InputError
from varvote.formats.limits import MAX_CELLS, MAX_YAML_BYTES, check_size
from varvote.formats.objects import read_list
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading
from varvote.formats.sets import is_collection, read_sets, read_weights
from varvote.formats.words import fold, listed, quoted

FORMAT = 1
_MAX_DEPTH = 30
_EXAMPLE = '{"candidates": ["Ann", "Bo"], "ballots": [["Ann"], ["Ann", "Bo"]]}'
_ABCVOTING_KEYS = {"profile", "num_cand", "voter_weights", "description", "committeesize", "compute"}


def read_json(text: str, options: Options, account: Account) -> Reading:
    try:
        document = _parse_json(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}. Correct it."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            f"This JSON is nested too deeply or holds a huge number. Write it as {_EXAMPLE}."
        ) from None
    return read_document(document, "json", options, account)


def _parse_json(text: str) -> Any:
    """One document, or the list of those in JSON Lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeated_keys)
    documents: list[Any] = []
    at = 0
    while True:
        while at < len(text) and text[at].isspace():
            at += 1
        if at == len(text):
            return documents[0] if len(documents) == 1 else documents
        document, at = decoder.raw_decode(text, at)
        documents.append(document)


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(
            f"The key {quoted(key)} stands twice in one object, so one would be lost. Rename one."
        )
    return mapping


def read_document(document: Any, layout: str, options: Options, account: Account) -> Reading:
    """A parsed document: a list of ballots, an object that holds one, or an object from voter to ballot."""
    if isinstance(document, list):
        return read_list(document, layout, options.candidates, None, options, account)
    if not isinstance(document, Mapping):
        raise InputError(f"Expected ballots, such as {_EXAMPLE}, but found {quoted(document)}.")
    keys = {fold(str(key)): value for key, value in document.items()}
    if "profile" in keys:
        return _read_abcvoting(keys, options, account)
    where = next(
        (key for key in ("ballots", "votes", "voters") if isinstance(keys.get(key), list | dict)), None
    )
    if where is None:
        if keys and "candidates" not in keys and all(map(is_collection, document.values())):
            account.details.append("each key is a voter")
            return read_list(list(document.values()), layout, options.candidates, None, options, account)
        raise InputError(f"There is no list under the key 'ballots'. Write the election as {_EXAMPLE}.")
    if keys.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        raise InputError(
            f"This file has format {quoted(keys['format'])}, but varvote reads {FORMAT}. Upgrade varvote."
        )
    ballots = list(keys[where].values()) if isinstance(keys[where], dict) else keys[where]
    counts = "counts" if "counts" in keys else "weights"
    weights = read_weights(keys.get(counts), len(ballots), counts)
    candidates = keys.get("candidates", options.candidates)
    _report_unused(keys, {where, counts, "format", "candidates", "title", "description"}, account)
    if "format" in keys or (isinstance(candidates, int) and not options.layout and "minimal" in keys):
        options.allow("varvote's JSON", "top")
        return read_sets(layout, ballots, candidates, weights, options, account)
    if weights and any(isinstance(ballot, Mapping) for ballot in ballots):
        raise InputError(f"{counts!r} cannot go with records. Give each record a key 'weight'.")
    return read_list(ballots, layout, candidates, weights, options, account)


def _report_unused(keys: Mapping[str, Any], known: set[str], account: Account) -> None:
    if unused := [key for key in keys if key not in known]:
        account.notices.append(f"Keys that play no part: {listed(unused)}.")


def read_yaml(text: str, options: Options, account: Account) -> Reading:
    import yaml

    check_size(len(text), MAX_YAML_BYTES, "bytes of YAML", "Use JSON or a .cat file.")
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        _check_events(yaml.parse(text, loader))
        document = yaml.load(text, loader)
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"Line {mark.line + 1}" if mark else "This"
        raise InputError(
            f"{place} is not valid YAML: {getattr(error, 'problem', error)}. Correct it."
        ) from None
    if not isinstance(document, dict) or not {"profile", "ballots"} & {fold(str(key)) for key in document}:
        raise InputError(
            "There is no key 'profile'. An abcvoting file lists its ballots as profile: [[0, 1], [2]]."
        )
    return read_document(document, "abcvoting", options, account)


def _check_events(events: Any) -> None:
    """Refuse what the loader would pass over or choke on: repeated keys, deep nesting, nested aliases."""
    import yaml

    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    keys: set[str] = set()
    total = at_top = 0
    for event in events:
        if len(opened) == 1 and isinstance(event, yaml.NodeEvent):
            at_top += 1  # the top mapping's keys and values alternate
            if at_top % 2 and isinstance(event, yaml.ScalarEvent):
                if event.value in keys:
                    line = event.start_mark.line + 1 if event.start_mark else 1
                    raise InputError(f"Line {line}: {quoted(event.value)} is given twice. Keep one.")
                keys.add(event.value)
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, total))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = total - start
        check_size(len(opened), _MAX_DEPTH, "levels of nesting")
        check_size(total, MAX_CELLS // 10, "values in YAML")


def _read_abcvoting(keys: Mapping[str, Any], options: Options, account: Account) -> Reading:
    options.allow("an abcvoting file")
    if not isinstance(keys["profile"], list):
        raise InputError("'profile' must be a list of ballots, as in profile: [[0, 1], [2]]. Correct it.")
    # YAML reads {1, 4} as a mapping with no values.
    ballots = [
        list(ballot)
        if isinstance(ballot, dict) and set(map(type, ballot.values())) <= {type(None)}
        else ballot
        for ballot in keys["profile"]
    ]
    weights = read_weights(keys.get("voter_weights"), len(ballots), "voter_weights")
    _report_unused(keys, _ABCVOTING_KEYS, account)
    if keys.get("num_cand") is None:
        account.details.append("no num_cand, so the highest index is the last candidate")
    return read_sets("abcvoting", ballots, keys.get("num_cand"), weights, options, account)
