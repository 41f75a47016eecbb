"""From the imperfections that a member wants to the offsets of its nodes."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shellfe._arrays import Bools, Floats
from shellfe.errors import InputError
from shellfe.members.building.shell_model import BuiltMember
from shellfe.members.imperfections.measured import measured_offsets
from shellfe.members.imperfections.movements import amplitudes, opening_sign
from shellfe.members.imperfections.parting import parted
from shellfe.members.imperfections.random_field import random_offsets
from shellfe.members.imperfections.typical import typical_shapes, undistorted
from shellfe.members.modes.mirrors import equivalent
from shellfe.members.modes.mode import Mode, Origin
from shellfe.members.modes.spectrum import NamedMode, Spectrum
from shellfe.members.resolving.imperfections import TYPICAL, WantedImperfection
from shellfe.members.resolving.symmetry import keeps_fittings

_SIGNS = {"outward": 1.0, "inward": -1.0}
_TIPS_LEAD = 0.5  # of the largest movement: with less, the flange tips are no default measure
_MEASURABLE = 0.05


@dataclass(frozen=True, eq=False)
class ImperfectionPart:
    """One shape in the imperfection.

    Attributes:
        name: The ``imperfection.mode`` that asked for it.
        mode: The buckling mode that it comes from; ``None`` for measured offsets.
        origin: ``shell mode``; ``purified shell mode`` if waves of other kinds were taken out
            of it; ``finite strips`` if no shell mode has the shape; ``measured``; or ``random``.
        amplitude: Its size, where ``measure`` says.
        direction: ``outward`` or ``inward``, as it was applied.
    """

    name: str
    mode: Mode | None
    origin: Origin
    amplitude: float
    measure: str
    direction: str

    def summary(self) -> dict[str, Any]:
        """The part as plain values."""
        return {
            "mode": self.name,
            "kind": self.mode.kind if self.mode else None,
            "half_waves": self.mode.half_waves if self.mode else None,
            "origin": self.origin,
            "amplitude_mm": self.amplitude,
            "measure": self.measure,
            "direction": self.direction,
        }


@dataclass(frozen=True, eq=False)
class Imperfection:
    """Some shapes, each with a direction, and their sum as (nodes, 3) offsets."""

    parts: tuple[ImperfectionPart, ...]
    offsets: Floats


def imperfections_to_try(built: BuiltMember, spectrum: Spectrum) -> list[Imperfection]:
    """One imperfection for each choice of directions that is no mirror image of an earlier one."""
    wishes = built.member.imperfections
    options = [_keyed_options(w, built, spectrum) for w in wishes if w.mode != TYPICAL]
    telling = [True] * len(options)
    for preset in (wanted for wanted in wishes if wanted.mode == TYPICAL):
        given = "".join(_kinds(each[0].parts[0]) for each in options)
        for wanted in typical_shapes(preset, built, spectrum, given):
            options.append(_keyed_options(wanted, built, spectrum))
            telling.append(wanted.directions == preset.directions)
    if not options:
        return [Imperfection((), np.zeros_like(built.layout.nodes))]
    # The spectrum is that of the elastic twin, whose parts may be more alike than the member's.
    symmetries = tuple(s for s in spectrum.symmetries if keeps_fittings(built.member, s.signs))
    distinct: list[tuple[Floats, Imperfection]] = []
    for choice in itertools.product(*options):
        shapes = np.array([option.offsets for option in choice])
        signed = shapes[telling].sum(axis=0)  # a shape whose sign is of no account may turn over
        if not any(equivalent(seen, signed, symmetries) for seen, _ in distinct):
            parts = tuple(option.parts[0] for option in choice)
            distinct.append((signed, Imperfection(parts, parted(built, shapes.sum(axis=0)))))
    return [imperfection for _, imperfection in distinct]


def _kinds(part: ImperfectionPart) -> str:
    """Measured offsets hold the walls' own waves and their distortion, but no bow."""
    return part.mode.kind if part.mode else "LDG" if part.origin == "random" else "LD"


def _keyed_options(
    wanted: WantedImperfection, built: BuiltMember, spectrum: Spectrum
) -> list[Imperfection]:
    try:
        return _options(wanted, built, spectrum)
    except InputError as error:
        raise InputError(
            replace(problem, key=problem.key.replace("imperfection.", f"{wanted.key}."))
            for problem in error.problems
        ) from None


def _options(
    wanted: WantedImperfection, built: BuiltMember, spectrum: Spectrum
) -> list[Imperfection]:
    """One shape in each direction that it allows."""
    member, layout = built.member, built.layout
    moved = _moved_nodes(built, wanted.part)[:, None]
    if wanted.offsets is not None:
        offsets = measured_offsets(wanted.offsets, member.section, layout) * moved
        size = amplitudes(layout, offsets)["largest"]
        part = ImperfectionPart("measured", None, "measured", size, "largest", "as measured")
        return [Imperfection((part,), offsets)]
    if wanted.random_field is not None:
        offsets = random_offsets(wanted.random_field, member, layout, spectrum.strips) * moved
        size = amplitudes(layout, offsets)["largest"]
        part = ImperfectionPart("random", None, "random", size, "largest", "as drawn")
        return [Imperfection((part,), offsets)]
    found = _find(wanted, spectrum)
    mode, shape = found.mode.scaled(member.stiffness), found.translations
    if mode.kind == "G" and any(other.mode == TYPICAL for other in member.imperfections):
        shape = undistorted(layout, shape)
    shape = shape * moved
    sizes = amplitudes(layout, shape)
    if sizes["largest"] < _MEASURABLE * np.abs(found.translations[:, :2]).max():
        raise InputError("this mode hardly moves that part; choose another", "imperfection.part")
    measure = _measure(wanted, mode, sizes)
    amplitude = wanted.global_amplitude if mode.kind == "G" else wanted.sectional_amplitude
    sign = opening_sign(layout, shape, at=wanted.direction_at, by_web=measure == "web")
    return [
        Imperfection(
            (
                ImperfectionPart(
                    str(wanted.mode), mode, found.origin, amplitude, measure, direction
                ),
            ),
            shape * (_SIGNS[direction] * sign * amplitude / sizes[measure]),
        )
        for direction in wanted.directions
    ]


def _moved_nodes(built: BuiltMember, part: int | None) -> Bools:
    """Those of one part or of all. The pivots and platens stay, on the line of the load."""
    layout = built.layout
    moved: Bools = (layout.z > 0) & (layout.z < built.member.length)
    moved[layout.elements] = True
    return moved if part is None else moved & (layout.node_part == part)


def _find(wanted: WantedImperfection, spectrum: Spectrum) -> NamedMode:
    if isinstance(wanted.mode, str) and wanted.mode != "critical":
        return spectrum.named(wanted.mode, wanted.half_waves)
    number = wanted.mode if isinstance(wanted.mode, int) else 1
    modes = spectrum.lowest(number)
    if len(modes) < number:
        raise InputError(
            f"this mesh has only {len(modes)} buckling modes; choose a lower one, or a finer mesh",
            "imperfection.mode",
        )
    return NamedMode(modes[-1], modes[-1].shape[:, :3], "shell mode")


def _measure(wanted: WantedImperfection, mode: Mode, sizes: dict[str, float]) -> str:
    if wanted.measure is None:
        by_tips = mode.kind != "L" and wanted.by_tips
        leading = sizes["flange-tip"] >= _TIPS_LEAD * sizes["largest"]
        return "flange-tip" if by_tips and leading else "largest"
    if (share := sizes[wanted.measure] / sizes["largest"]) < _MEASURABLE:
        raise InputError(
            f"at {wanted.measure} this mode has only {share:.1%} of its largest movement, so the "
            'amplitude cannot be measured there; use "largest"',
            "imperfection.measure",
        )
    return wanted.measure
