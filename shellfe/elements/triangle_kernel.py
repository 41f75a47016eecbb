"""The kernel for batches of triangles. It is compiled only when a mesh has some.

It differs from the quadrilateral's in the wall alone: the edge shears cause curvature too. They
stand in for three of the hourglass strains, which a triangle does not have, so that the moduli of
the wall keep their size.
"""

from __future__ import annotations

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe._compiled.jit import inline, kernel
from shellfe._compiled.simd import LaneArray, as_lanes, scratch, splat
from shellfe.elements import kinematics, wall
from shellfe.elements import layout as at
from shellfe.elements.kinematics import VECTORS
from shellfe.elements.layout import STRAINS
from shellfe.elements.shell import FROZEN, MATERIAL_STIFFNESS, NONLINEAR, assemble
from shellfe.elements.triangle import BUBBLES, EDGES

_SHEARS = at.TRANSVERSE + np.array(EDGES)
_SPARE = np.array([3, 4, 8])


@inline
def _fill_shape(constants: LaneArray, point: int, shape: LaneArray) -> None:
    """The strain (columns 0-2) and curvature (3-5) at a point for each of the wall's strains."""
    for i in range(3):
        shape[i, i] = shape[at.BENDING + i, 3 + i] = splat(1.0)
        for edge in range(3):
            shape[_SPARE[edge], 3 + i] = constants[BUBBLES + 3 * edge + i, point]


@inline
def _add_moduli(shape: LaneArray, moments: LaneArray, moduli: LaneArray) -> None:
    for j in range(at.TRANSVERSE):
        for r in range(6):
            total = splat(0.0)
            for c in range(6):
                total += moments[r // 3 + c // 3, 3 + wall.ENTRY[r % 3, c % 3]] * shape[j, c]
            for i in range(at.TRANSVERSE):
                moduli[i, j] += shape[i, r] * total


@inline
def _respond(
    law: Floats,
    constants: LaneArray,
    strain: LaneArray,
    before: LaneArray,
    after: LaneArray,
    flags: int,
    stress: LaneArray,
    moduli: LaneArray,
    report: LaneArray,
) -> None:
    """As ``wall.respond``, with the edge shears in the spare strains."""
    shape, local, moments = scratch(10, 6), scratch(8, 3), scratch(3, 9)
    wall.clear(shape)
    wall.clear(local)
    wall.clear(stress)
    wall.clear(moduli)
    wall.clear(report)
    after[-1, 0] = splat(1.0)
    for point in range(4):
        _fill_shape(constants, point, shape)
        for i in range(at.TRANSVERSE):
            for c in range(6):
                local[2 * point + c // 3, c % 3] += shape[i, c] * strain[0, i]
        frozen = flags & FROZEN != 0
        wall.through_thickness(law, constants, local, before, after, point, frozen, moments, report)
        for i in range(at.TRANSVERSE):
            for c in range(6):
                stress[0, i] += shape[i, c] * moments[c // 3, c % 3]
        if flags & MATERIAL_STIFFNESS:
            _add_moduli(shape, moments, moduli)
    wall.conclude(constants, strain, stress, report)
    for edge in range(3):
        stress[0, _SHEARS[edge]] += stress[0, _SPARE[edge]]
        stress[0, _SPARE[edge]] = splat(0.0)


@kernel
def evaluate(
    batches: Ints,
    flags: int,
    laws: Floats,
    law_start: Ints,
    constants: Floats,
    corners: Ints,
    slots: Ints,
    poses: Floats,
    before: Floats,
    after: Floats,
    reports: Floats,
    forces: Floats,
    values: Floats,
    begun: Bools,
) -> float:
    """As ``shell.evaluate``, for batches of triangles."""
    v, rate = scratch(VECTORS, 9), scratch(STRAINS, 24)
    strain, stress, moduli = scratch(1, STRAINS), scratch(1, STRAINS), scratch(10, 10)
    wall.clear(rate)
    total = 0.0
    for batch in batches:
        table, law = as_lanes(constants)[batch], laws[law_start[batch] :]
        old, new, report = as_lanes(before)[batch], as_lanes(after)[batch], as_lanes(reports)[batch]
        kinematics.place(table, poses, float(flags & NONLINEAR), v)
        kinematics.strains(table, v, strain, rate)
        for edge in range(3):
            strain[0, _SPARE[edge]] = strain[0, _SHEARS[edge]]
            for j in range(24):
                rate[_SPARE[edge], j] = rate[_SHEARS[edge], j]
        _respond(law, table, strain, old, new, flags, stress, moduli, report)
        total += assemble(
            batch, flags, table, v, rate, stress, moduli, corners, slots, forces, values, begun
        )
    return total
