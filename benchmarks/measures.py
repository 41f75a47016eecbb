"""What is measured. Each measure yields named records, which are stored as they arrive."""

from __future__ import annotations

import importlib.util
import json
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from ctypes.util import find_library
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from benchmarks.columns import COLUMNS, REFERENCE, varied
from benchmarks.processes import MeasurementError, Record, measure, middle, typical

Records = Iterator[tuple[str, Record]]

PEERS = {
    "calculix": ("benchmarks.peers.calculix",),
    "opensees": ("benchmarks.peers.opensees", "ASDShellQ4"),
    "opensees-dkgq": ("benchmarks.peers.opensees", "ShellNLDKGQ"),
}
SIZES = {
    "reference": {},
    "longer": {"member.length": 4500},
    "finer": {"mesh.size": 1.57},
}
_KEPT = ("status", "Pcr_kN", "Pu_kN", "highest_load_kN", "nodes", "iterations", "solve_cpu_s")
_ITERATION = ("tangent", "restraint", "factorisation", "solve")
_SCALED = ("flops", "seconds", "rounds")
_STUDY = "*-T500-*"
_COSTS = ("cpu_s", "wall_s", "peak_MB")


@dataclass(frozen=True)
class Selection:
    """The columns and solvers to compare, and how often each run of shellfe is repeated."""

    columns: list[str]
    solvers: list[str]
    repeats: int


def _probe(name: str, *arguments: object, **environment: str) -> Record:
    return measure("benchmarks.probes", name, json.dumps(arguments), **environment)


def _command(folder: str, name: str, changes: dict[str, object]) -> list[object]:
    model = Path(folder, f"{name}.toml")
    model.write_text(tomli_w.dumps(varied(name, changes)))
    return ["shellfe", "run", model, "--json", "--out", Path(folder, "results"), "--force"]


def _run(name: str, changes: dict[str, object], repeats: int) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        record = typical(repeats, *_command(folder, name, changes))
    return {key: record[key] for key in (*_KEPT, *_COSTS)}


def _peer(solver: str, name: str) -> Record:
    found = shutil.which("ccx") if solver == "calculix" else importlib.util.find_spec("openseespy")
    if not found:
        return {"status": "not installed"}
    module, *options = PEERS[solver]
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, f"{name}.npz")
        _probe("job", COLUMNS[name], str(job))
        # OpenSees is a fifth faster on the system's OpenBLAS than on the BLAS in its wheel.
        try:
            return measure(module, job, *options, LD_PRELOAD=find_library("openblas") or "")
        except MeasurementError as error:
            print(error, file=sys.stderr)
            return {"status": "failed"}


def _in_turns(
    title: str, names: Iterable[str], once: Callable[[str], Record], rounds: int
) -> Records:
    """The median run of each variant, with its ``seconds`` in every round.

    The variants take turns, so that a machine whose speed drifts treats them alike.
    """
    runs = [{name: once(name) for name in names} for _ in range(rounds)]
    for name in names:
        own = [each[name] for each in runs]
        times = [run["seconds"] for run in own]
        yield f"{title}/{name}", middle(own, lambda run: run["seconds"]) | {"rounds": times}


def warm_up() -> None:
    """Fill the cache of compiled kernels."""
    _run(REFERENCE, {"mesh.size": 25}, 1)


def peers(chosen: Selection) -> Records:
    """shellfe, CalculiX and OpenSees on the same columns"""
    for name in chosen.columns:
        for solver in chosen.solvers:
            record = _run(name, {}, chosen.repeats) if solver == "shellfe" else _peer(solver, name)
            yield f"peers/{name}/{solver}", record


def phases(chosen: Selection) -> Records:
    """where the time goes, and what threads and symmetry save"""
    symmetric = varied(REFERENCE, {"analysis.symmetry": "auto"})
    whole = COLUMNS[REFERENCE]
    variants = {"whole": (whole, 1), "threads": (whole, 2), "symmetry": (symmetric, 1)}

    def once(name: str) -> Record:
        record = _probe("analysis", *variants[name])
        return record | {"seconds": record["buckling_s"] + record["collapse_s"]}

    yield from _in_turns("phases", variants, once, 5 * chosen.repeats)


def kernels(chosen: Selection) -> Records:
    """the parts of one iteration, and the factorisation's share of dgemm's rate"""
    # OPENBLAS_CORETYPE can hold dgemm below the processor's best; an empty value lifts that.
    rates = [_probe("dgemm"), _probe("dgemm", OPENBLAS_CORETYPE="")]
    yield "kernels/dgemm", max(rates, key=lambda record: record["rate"])
    yield "kernels/reference", _probe("kernels", COLUMNS[REFERENCE])


def scaling(chosen: Selection) -> Records:
    """ten times the length, and ten times the nodes by refinement"""

    def once(name: str) -> Record:
        record = _probe("kernels", varied(REFERENCE, SIZES[name]))
        return record | {"seconds": sum(record["seconds"][part] for part in _ITERATION)}

    for name, record in _in_turns("scaling", SIZES, once, chosen.repeats):
        tables = varied(REFERENCE, SIZES[name.split("/")[1]] | {"analysis.max_steps": 3})
        yield name, _probe("analysis", tables) | {key: record[key] for key in _SCALED}


def workers(chosen: Selection) -> Records:
    """a study of 102 columns on one worker and on two"""

    def once(count: str) -> Record:
        with tempfile.TemporaryDirectory() as folder:
            options = "--only", _STUDY, "--workers", count, "--out", folder, "--json"
            return {"seconds": measure("shellfe", "reproduce", "fire", *options)["wall_s"]}

    yield from _in_turns("workers", ("1", "2"), once, chosen.repeats)


def million(chosen: Selection) -> Records:
    """the reference column with a million unknowns"""
    yield "million", _run(REFERENCE, {"mesh.size": 0.81}, 1)


def startup(chosen: Selection) -> Records:
    """shellfe --help, and the first run with nothing compiled"""
    yield "startup/help", typical(3 * chosen.repeats, "shellfe", "--help", reply=False)
    with tempfile.TemporaryDirectory() as folder:
        command = _command(folder, REFERENCE, {"analysis.symmetry": "auto"})
        for name in ("first", "second"):
            record = measure(*command, SHELLFE_CACHE=str(Path(folder, "cache")))
            yield f"startup/{name}", {key: record[key] for key in _COSTS}


MEASURES: dict[str, Callable[[Selection], Records]] = {
    function.__name__: function
    for function in (peers, phases, kernels, scaling, workers, million, startup)
}
