"""The speed of contact beside CalculiX, and the costs of idle contact and of finite strain.

    python -m benchmarks.contact [speed] [members] [idle] [strain]

Times are CPU seconds on one thread, with the kernels loaded. shellfe's are medians of runs before
and after the peer's, or of alternating rounds with their quartiles.
"""

from __future__ import annotations

import os
import re
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.calculix import collapse, run_deck
from benchmarks.members.built import MODELS, small_member
from benchmarks.verification import joints, shapes
from benchmarks.verification.large import follow
from shellfe import (
    EdgeLoad,
    Material,
    Mesh,
    ShellModel,
    Support,
    Tie,
    follow_path,
    load_model,
    run,
    solve_buckling,
)
from shellfe.io.export.member import export_deck
from shellfe.members.description import Model
from shellfe.model.contacts import Contact


def _timed(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def calculix(model: ShellModel, node: int, direction: int) -> tuple[float, float, str]:
    """A node's last displacement in CalculiX, its CPU time, and how it ended."""
    with tempfile.TemporaryDirectory() as folder:
        deck = export_deck(model, Path(folder, "job.inp"), program="calculix", analysis="static")
        before = os.times()
        printed, ending = run_deck(deck.path, seconds=300)
        seconds = sum(os.times()[2:4]) - sum(before[2:4])
    last = printed[printed.rfind("displacements") :]
    row = re.search(rf"^ +{node + 1} +(\S+) +(\S+) +(\S+)", last, re.MULTILINE)
    return float(row[1 + direction]) if row else np.nan, seconds, ending


def _compare(name: str, model: ShellModel, node: int, direction: int) -> None:
    own = follow(model, 1.0).displacements[-1, node, direction]
    times = [_timed(lambda: follow(model, 1.0)) for _ in range(2)]
    peer, theirs, ending = calculix(model, node, direction)
    seconds = np.median(times + [_timed(lambda: follow(model, 1.0)) for _ in range(2)])
    if ending != "finished":
        print(f"{name}: {own:.5g} in {seconds:.2f} s; CalculiX has no answer ({ending})")
        return
    print(
        f"{name}: {own:.5g} in {seconds:.2f} s; CalculiX {peer:.5g} in {theirs:.1f} s; "
        f"{100 * (own / peer - 1):+.2f} %, {theirs / seconds:.0f} times",
        flush=True,
    )


def speed() -> None:
    """The problems of the verification suite, and two cantilevers of 40 x 8 elements."""
    for name, friction in (("closing", 0.0), ("sliding", 0.3)):
        model, upper, _ = joints.stacked(0.5, joints.FORCE, friction)
        _compare(name, model, upper, 2)
    _compare("tube", joints.tube_model(), 48, 1)
    strip = shapes.rectangle(100, 20, 40, 8)
    mesh, (upper, lower), sets = joints.together([(strip, (0, 0, 1.5)), (strip, (0, 0, 0))])
    supports = [Support(np.append(upper[0], lower[0]))]
    loads = [EdgeLoad(upper[-1], (0, 0, -joints.FORCE / 10))]
    model = ShellModel(mesh, 1.0, joints.STEEL, supports, loads, contacts=[Contact(*sets)])
    _compare("closing, 640 matching elements", model, upper[-1, 4], 2)


def _afresh(model: Model, number: int) -> Model:
    """A hair longer, so that no earlier result is reused."""
    return model.with_values({"member.length": model.member.length * (1 + 1e-7 * number)})


def members() -> None:
    """Buckling and collapse of small members. CalculiX is given the imperfection."""
    for kind in ("platens", "built-up", "web crippling"):
        model = small_member(kind).with_values({"analysis.stop_ratio": 0.99})
        result = run(model, path_participation=False)
        models = [_afresh(model, number) for number in range(1, 5)]
        times = [_timed(partial(run, each, path_participation=False)) for each in models[:2]]
        before = os.times()
        peer = collapse(model.with_values({"step_scale": 2}), stop_ratio=0.99, seconds=400)
        theirs = sum(os.times()[2:4]) - sum(before[2:4])
        times += [_timed(partial(run, each, path_participation=False)) for each in models[2:]]
        seconds = np.median(times)
        print(
            f"{kind}, {len(result.layout.nodes)} nodes: {result.failure_load:.5g} in "
            f"{seconds:.2f} s; CalculiX {peer.highest_load:.5g} in {theirs:.0f} s "
            f"({peer.ending}); {theirs / seconds:.0f} times",
            flush=True,
        )


def stub() -> ShellModel:
    """A lipped channel 100 x 50 x 12 x 1, 300 long, with a tenth of its first mode."""
    outline = [(50, 38), (50, 50), (0, 50), (0, -50), (50, -50), (50, -38)]
    mesh, ids = shapes.prism(outline, (2, 8, 16, 8, 2), 300, 48)
    supports = [Support(ids[0]), Support(ids[-1], "ux uy rx ry rz")]
    steel = Material(2e5, 0.3, ((0.0, 350.0),))
    model = ShellModel(
        mesh, 1.0, steel, supports, [EdgeLoad(ids[-1], (0, 0, -1 / 224))], [Tie(ids[-1], "uz")]
    )
    bent = Mesh(mesh.nodes + 0.1 * solve_buckling(model).modes[0, :, :3], mesh.elements)
    # A dead load of nothing much keeps a run from reusing an earlier path.
    return replace(model, mesh=bent, dead_loads=[EdgeLoad([100, 101], (1e-9, 0, 0))])


def _cost(name: str, rounds: list[list[Callable[[], object]]]) -> None:
    """Each round has a run without the feature and one with it. The first loads the kernels."""
    times = np.array([[_timed(work) for work in pair] for pair in rounds])[1:]
    low, median, high = 100 * (np.percentile(times[:, 1] / times[:, 0], (25, 50, 75)) - 1)
    seconds = np.median(times[:, 0])
    print(f"{name}: {seconds:.2f} s; with it {median:+.0f} % ({low:+.0f} to {high:+.0f})")


def idle() -> None:
    """Walls kept out of themselves: a whole shell model, and members that use their symmetry."""
    plain = stub()
    models = plain, replace(plain, contacts=[Contact()])
    _cost("contact, stub", 16 * [[partial(follow_path, model) for model in models]])
    for radius in (0, 3):
        column = load_model(MODELS / "lipped-channel.toml", {"section.inner_radius": radius})
        pair = [column.with_values({"analysis.contact": word}) for word in ("off", "all")]
        rounds = [[partial(run, _afresh(each, number)) for each in pair] for number in range(16)]
        _cost(f"contact, the tutorial's column, inner radius {radius}", rounds)


def strain() -> None:
    """The stub's collapse with small and with finite strain. Their steps differ a little."""
    models = [replace(stub(), strain=word) for word in ("small", "finite")]
    print("iterations:", *(follow_path(model).iterations for model in models))
    _cost("finite strain, stub", 16 * [[partial(follow_path, model) for model in models]])


if __name__ == "__main__":
    for part in (speed, members, idle, strain):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
