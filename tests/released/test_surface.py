"""What a release offered, every later one offers. The records were made by the releases themselves.

Their stored results and studies are opened in ``tests/io/results`` and ``tests/studies``.
"""

import json
from collections import defaultdict
from pathlib import Path

import pytest

from tests.released import surface

RECORDS = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def released(part):
    """Each entry of a part of the records, with all that any release listed under it."""
    merged = defaultdict(set)
    for record in RECORDS.values():
        for name, listed in record[part].items():
            merged[name].update(listed)
    return [pytest.param(name, listed, id=name) for name, listed in sorted(merged.items())]


def breaks(old, new):
    """The ways in which a call that fitted the old parameters would not fit the new."""
    if any(name.startswith("_") and default == "required" for name, _, default in old):
        return  # it took a private value, so only shellfe could call it
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind in BY_POSITION and now[name][:2] != (place, kind):
            yield f"{name} has moved"
        elif default not in ("required", now[name][2]):
            yield f"{name} has another default"
    for name, kind, default in new:
        known = any(name == parameter[0] for parameter in old)
        if not known and default == "required" and not kind.startswith("VAR"):
            yield f"{name} is new and required"


def test_the_comparison_of_signatures_sees_each_kind_of_break():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", "required"], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert list(breaks([a], [a, b])) == []
    assert list(breaks([a, b], [a])) == ["b is gone"]
    assert list(breaks([a, b], [b, a])) == ["a has moved", "b has moved"]
    assert list(breaks([b], [[*b[:2], "2"]])) == ["b has another default"]
    assert list(breaks([b], [b, a])) == ["a is new and required"]


@pytest.mark.parametrize("version", sorted(RECORDS))
def test_python_names_and_signatures_hold(version):
    signatures, classes = surface.python_surface()
    record = RECORDS[version]
    assert set(record["signatures"]) - set(signatures) == set()
    broken = {k: list(breaks(old, signatures[k])) for k, old in record["signatures"].items()}
    assert {name: ways for name, ways in broken.items() if ways} == {}
    lost = {name: set(old) - set(classes[name]) for name, old in record["attributes"].items()}
    assert {name: names for name, names in lost.items() if names} == {}


@pytest.mark.parametrize(("command", "flags"), released("flags"))
def test_flags_hold(command, flags):
    assert flags - set(surface.flags(command)) == set()


@pytest.mark.parametrize(("_", "keys"), released("model_keys"))
def test_model_keys_and_their_words_hold(_, keys):
    assert keys - set(surface.model_keys()) == set()


@pytest.mark.parametrize(("run", "keys"), released("json_keys"))
def test_json_keys_hold(run, keys):
    assert keys - set(surface.json_keys(run)) == set()
