"""Describes the public surface of whichever shellfe is imported.

At a release, ``python tests/released/surface.py > tests/released/VERSION.json`` records it. A
record is never written again.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import shellfe

MODELS = Path(__file__).parents[2] / "models"
PACKAGES = ("design", "materials", "report")
COLUMN = (str(MODELS / "lipped-channel.toml"), "--set", "mesh.size=25")
BEAM = (str(MODELS / "beam.toml"), "--set", "mesh.size=25")
STUB = ("--set", "mesh.size=60", "--set", "member.length=300", "--workers", "1")
ONE_KEY = ("--set", "optimize.vary={lip=[10,14]}", "--set", "optimize.evaluations=3")
JSON_RUNS = {
    "run": ("run", *COLUMN),
    "run beam": ("run", *BEAM),
    "buckle": ("buckle", *COLUMN),
    "section": ("section", *COLUMN),
    "signature": ("signature", *COLUMN),
    "check": ("check", *COLUMN),
    "export": ("export", *COLUMN),
    "mesh": ("mesh", str(MODELS / "bracket.msh")),
    "solve": ("solve", str(MODELS / "decks" / "modes.inp")),
    "study": ("study", str(MODELS / "members.csv"), "--set", "mesh.size=40", "--workers", "1"),
    "design": ("design", *COLUMN),
    "fire": ("fire", str(MODELS / "stud-in-fire.toml"), "--set", "mesh.size=60"),
    "simulate": ("simulate", str(MODELS / "simulate.toml"), *STUB, "--samples", "3"),
    "optimize": ("optimize", str(MODELS / "optimize.toml"), *STUB, *ONE_KEY),
    "validate": ("validate", str(MODELS / "bolted-tests.csv"), *STUB, "--set", "ends=fixed"),
    "calibrate": ("calibrate", str(MODELS.parent / "benchmarks" / "studies" / "ldg.csv")),
}


def command(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-m", "shellfe", *arguments]
        return subprocess.run(line, cwd=folder, capture_output=True, text=True, check=True).stdout


def public_objects():
    found = {name: getattr(shellfe, name) for name in shellfe.__all__ if name not in PACKAGES}
    for package in PACKAGES:
        module = getattr(shellfe, package)
        found |= {f"{package}.{name}": getattr(module, name) for name in module.__all__}
    return found


def parameters(function):
    """[name, kind, default] of each; a default that is no plain value is just "given"."""
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | None) else "given"

    return [[p.name, p.kind.name, default(p.default)] for p in listed]


def attributes(kind):
    """The public fields, properties and methods that shellfe itself gives a class."""
    names = (
        {field.name for field in dataclasses.fields(kind)}
        if dataclasses.is_dataclass(kind)
        else set()
    )
    names |= set(getattr(kind, "model_fields", ()))
    for base in kind.__mro__:
        if base.__module__.startswith("shellfe"):
            names |= set(vars(base))
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def python_surface():
    signatures, classes = {}, {}
    for name, found in public_objects().items():
        signatures[name] = parameters(found) if callable(found) else []
        if inspect.isclass(found):
            classes[name] = attributes(found)
            for member in classes[name]:
                if inspect.isroutine(method := getattr(found, member, None)):
                    signatures[f"{name}.{member}"] = parameters(method)
    return signatures, classes


def flags(name):
    return sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", command(name, "--help"))))


def model_keys():
    """Every table and key of the schema, with the words that it takes."""
    schema = shellfe.model_schema()

    def walk(node, path):
        if "$ref" in node:
            yield from walk(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        yield from (f"{path}={word}" for word in node.get("enum", ()))
        for name, child in node.get("properties", {}).items():
            yield f"{path}.{name}".lstrip(".")
            yield from walk(child, f"{path}.{name}".lstrip("."))
        for child in (*node.get("anyOf", ()), *node.get("oneOf", ()), node.get("items")):
            if isinstance(child, dict):
                yield from walk(child, path)

    return sorted(set(walk(schema, "")))


def json_keys(run):
    def walk(value, path):
        if isinstance(value, dict):
            for key, item in value.items():
                yield f"{path}{key}"
                if key != "research":  # its keys are the curves that apply to this member
                    yield from walk(item, f"{path}{key}.")
        elif isinstance(value, list):
            for item in value:
                yield from walk(item, path)

    return sorted(set(walk(json.loads(command(*JSON_RUNS[run], "--json")), "")))


if __name__ == "__main__":
    commands = re.findall(r"^  ([a-z]+) ", command("--help").partition("Commands:")[2], re.M)
    signatures, classes = python_surface()
    record = {
        "signatures": signatures,
        "attributes": classes,
        "flags": {name: flags(name) for name in commands},
        "model_keys": {"all": model_keys()},
        "json_keys": {run: json_keys(run) for run in JSON_RUNS},
    }
    parts = (
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in rows.items()) + "\n}"
        for part, rows in record.items()
    )
    sys.stdout.write("{\n" + ",\n".join(parts) + "\n}\n")
