"""Follows an imperfect member past its peak, in each direction that its imperfection may take."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from shellfe.analysis.path import Path, weaker
from shellfe.analysis.results import PathResult, Step
from shellfe.errors import InputError
from shellfe.members.analyses.progress import Listener, Progress
from shellfe.members.building.meshing.sizing import choose_sizing
from shellfe.members.building.shell_model import BuiltMember
from shellfe.members.imperfections.displacing import displaced
from shellfe.members.imperfections.offsets import Imperfection
from shellfe.members.resolving.member import ResolvedMember
from shellfe.members.results.parts import Collapse, Trial
from shellfe.model.joints.against_wall import WallsOverlap

_SLOW_RISE = 0.1


def strain_limit(member: ResolvedMember) -> float:
    """The plastic strain at which the path ends without a peak.

    A hinge forms at a washer's rim, or in a corner under a bearing plate, in elements narrower
    than the wall is thick. Its strain grows as they narrow, so there the limit is for the strain
    spread over one thickness.
    """
    sizing, section = choose_sizing(member), member.section
    widths = [sizing.collar * washer.radius for washer in member.washers]
    if member.load.bearing:
        widths += [math.pi / 2 * r / sizing.corner_facets for r in section.radii if r > 0]
    spread = max(section.thickness * member.mesh.refinement / min(widths, default=math.inf), 1.0)
    return member.path.max_plastic_strain * spread


@contextmanager
def _blaming_the_imperfection() -> Iterator[None]:
    """The perfect parts were found not to overlap."""
    try:
        yield
    except WallsOverlap:
        raise InputError(
            "pushes walls that touch through each other; keep it well below the thickness, "
            'choose another mode, or set analysis.contact = "off"',
            "imperfection.amplitude",
        ) from None


@_blaming_the_imperfection()
def follow_weakest(
    built: BuiltMember,
    imperfections: list[Imperfection],
    critical_load: float,
    *,
    threads: int,
    tell: Listener,
) -> Collapse:
    """Keeps the weakest imperfection, or the one that was interrupted.

    The others are followed only until they carry more.
    """
    member, shell = built.member, built.shell
    options = replace(
        member.path, max_plastic_strain=strain_limit(member), critical_factor=critical_load
    )
    paths: dict[Path, Imperfection] = {}
    weakest = None
    for imperfection in imperfections:
        stage = f"Collapse, {' and '.join(_directions(imperfection))}"
        listener = partial(_tell, tell, stage if len(imperfections) > 1 else "Collapse")
        path = Path(displaced(shell, imperfection.offsets), options, None, listener, threads)
        paths[path] = imperfection
        if weakest is None:
            tell(Progress(listener.args[1]))
        weakest = weaker(weakest, path) if weakest else path
        if weakest.result and weakest.result.interrupted:
            break
    assert weakest is not None
    result = weakest.complete()
    if result.status == "no-peak" and result.travel[-1] >= options.max_travel:
        result = _levelled(result)
    trials = tuple(
        Trial(_directions(imperfection), _outcome(path.result), path.carried)
        for path, imperfection in paths.items()
        if path.result
    )
    return Collapse(paths[weakest], replace(result, state=None), trials)


def _levelled(path: PathResult) -> PathResult:
    """A bent beam's load never stops rising, as its arms shorten. A slow rise counts as level."""
    travel = np.maximum.accumulate(path.travel)
    rise = path.highest_factor / np.interp(travel[-1] / 2, travel, path.load_factors) - 1
    if rise > _SLOW_RISE or not path.dissipation[-1]:
        return path
    reason = f"the beam had bent far, and its load rose {100 * rise:.1f} % as the bending doubled"
    warnings = [f"There is no peak: {reason}. A test would be stopped about there."]
    return replace(
        path,
        status="plateau",
        ending="plateau",
        reason=reason,
        warnings=(*path.warnings, *warnings * bool(rise > _SLOW_RISE / 4)),
    )


def _directions(imperfection: Imperfection) -> tuple[str, ...]:
    return tuple(part.direction for part in imperfection.parts)


def _outcome(path: PathResult) -> str:
    return path.ending if path.ending == "stronger" else path.status


def _tell(tell: Listener, stage: str, step: Step) -> None:
    tell(Progress(stage, step.number, step.load_factor, step.travel))
