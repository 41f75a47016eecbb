"""The plates of a web crippling test, in the four cases of AISI S909."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Floats
from shellfe.errors import InputError
from shellfe.members.description import BearingSpec
from shellfe.sections.outline.section import Section

WASHER = 24.0
"""A bolt clamps a square this wide to its plate: the washer of a 12 mm bolt."""


@dataclass(frozen=True)
class Plate:
    """A rigid plate that presses on the section, from above if ``side`` is 1 and else from below.

    Attributes:
        z: Of its middle.
        level: The y of its face.
        grips: The positions at which friction holds the flange sideways, or bolts clamp it.
        clamped: The width of the square that each bolt clamps; 0 without bolts.
        rocks: Whether it can turn about x, as on a half-round.
    """

    side: int
    z: float
    level: float
    grips: tuple[float, ...]
    clamped: float
    rocks: bool


@dataclass(frozen=True)
class Bearing:
    """Plates of one ``length``, each of which presses with 1 N for each of the ``webs``.

    ``folds`` are the positions at which the webs' flats end.
    """

    case: str
    length: float
    fastened: bool
    plates: tuple[Plate, ...]
    webs: int
    folds: tuple[float, ...]

    @property
    def grips_along(self) -> bool:
        """Whether the plates hold the member along its axis, as its far end hangs free."""
        return self.case == "ETF"


def resolve_bearing(spec: BearingSpec, section: Section, length: float) -> Bearing:
    """The plates of a case, on a specimen of this length."""
    half, middle = spec.length / 2, length / 2
    places = {
        "ETF": [(1, half), (-1, half)],
        "ITF": [(1, middle), (-1, middle)],
        "EOF": [(-1, half), (-1, length - half)],
        "IOF": [(1, middle)],
    }[spec.case]
    room = {"EOF": 0.45, "IOF": 0.9}.get(spec.case, 1.0) * length
    if spec.length > room:
        message = (
            f"is too long for {spec.case} on a member of {length:g} mm; at most {room:g} mm fits"
        )
        raise InputError(message, "bearing.length")
    if spec.rocking and spec.case.startswith("I"):
        message = f"the plates of {spec.case} stay level; only those at an end can rock"
        raise InputError(message, "bearing.rocking")
    inner = (section.degrees[section.ends] > 1).all(axis=1)
    rises = inner * section.widths * np.abs(section.directions[:, 1])
    webs = round(float(rises.sum() / np.ptp(section.vertices[:, 1])))
    upright = np.flatnonzero(inner & (np.abs(section.directions[:, 1]) > 0.5))
    if not webs or section.is_round:
        raise InputError("web crippling needs a web along y between two flanges", "member.load")
    folds = section.flats[upright].ravel()
    plates = tuple(_plate(spec, section, side, z, section.coordinates(folds)) for side, z in places)
    return Bearing(spec.case, spec.length, spec.fastened, plates, webs, tuple(folds.tolist()))


def _plate(spec: BearingSpec, section: Section, side: int, z: float, folds: Floats) -> Plate:
    level_walls = np.abs(section.directions[:, 1]) < 1e-3
    heights = side * section.vertices[section.ends, 1]
    faces = heights.max(axis=1) + level_walls * section.thicknesses / 2
    touching = np.flatnonzero(level_walls & (faces > faces.max() - 0.05 * section.thickness))
    if not len(touching):
        which = "top" if side > 0 else "bottom"
        message = f"the {which} of this section is no level flange for a plate to bear on"
        raise InputError(message, "member.load")
    flats, clamped = section.flats[touching], 0.0
    if spec.fastened:
        grips = flats.mean(axis=1)
        clamped = min(WASHER, float(np.ptp(flats, axis=1).min()) / 2, 0.8 * spec.length)
    else:
        gaps = np.linalg.norm(section.coordinates(flats.ravel())[:, None] - folds, axis=2).min(
            axis=1
        )
        grips = flats.ravel()[gaps <= gaps.min() + 0.05 * section.thickness]
    level = side * float(faces.max())
    rocks = spec.case.startswith("E") and spec.rocking is not False
    return Plate(side, z, level, tuple(grips.tolist()), clamped, rocks)
