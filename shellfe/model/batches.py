"""A structure's elements, arranged in batches for the kernel."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe._compiled.jit import kernel
from shellfe._compiled.simd import WIDTH, aligned_zeros
from shellfe._compiled.threads import run_together
from shellfe.elements import layout as at
from shellfe.elements import quadrilateral, shell, triangle, triangle_kernel
from shellfe.linalg.pattern import Pattern
from shellfe.materials.return_map import pack
from shellfe.model.structure import Structure

_BATCHES_PER_THREAD = 24  # fewer do not repay waking a thread

_Share = list[tuple[Callable[..., float], Ints]]
"""Some batches, with the kernel for their shape."""


def _constants(structure: Structure, triangles: Bools) -> Floats:
    moduli = np.array([(m.E, m.nu) for m in structure.materials])[structure.material_index]
    given = structure.corner_positions(), structure.thickness, *moduli.T
    table: Floats
    if triangles.any():
        table = np.zeros((triangle.ROWS, 4, len(triangles)))
        table[..., triangles] = triangle.constants(*(values[..., triangles] for values in given))
        if not triangles.all():
            others = quadrilateral.constants(*(values[..., ~triangles] for values in given))
            table[: at.ROWS, :, ~triangles] = others
    else:
        table = quadrilateral.constants(*given)
    table[at.NODE] = at.POSE * structure.corners.T
    bending = moduli[:, 0] * structure.thickness**3 / (12 * (1 - moduli[:, 1] ** 2))
    stiff = _under_moments(structure, bending) & ~triangles
    bending = bending[stiff]
    table[at.DRILLING_STIFFNESS : at.ROWS, :, stiff] += (np.eye(4) - 0.25)[:, :, None] * bending
    return table


def _under_moments(structure: Structure, bending: Floats) -> Bools:
    """The stiffest elements at nodes that take a moment about a fixed axis, applied or held.

    Such a moment makes the true tangent unsymmetric. Its symmetric part would show instabilities
    that are not there, unless the corners' drilling is as stiff as bending.
    """
    applied = structure.live.nodal[:, 3:].any(axis=1) | structure.dead.nodal[:, 3:].any(axis=1)
    nodes = applied | (structure.held[:, 3:].sum(axis=1) == 1)
    stiffest = np.zeros(len(nodes))
    np.maximum.at(stiffest, structure.corners, bending[:, None])
    stiffest[~nodes] = np.inf
    return np.asarray((bending[:, None] >= stiffest[structure.corners]).any(axis=1))


def _in_lanes(table: Floats, elements: Ints) -> Floats:
    """An array (..., elements) as (batches, ..., WIDTH), given each batch's elements."""
    arranged = aligned_zeros(len(elements), *table.shape[:-1], WIDTH)
    rows = np.require(table.reshape(-1, table.shape[-1]), np.float64, ["C", "W"])
    _deal(rows, elements, arranged.reshape(len(elements), -1, WIDTH))
    return arranged


@kernel
def _deal(rows: Floats, elements: Ints, arranged: Floats) -> None:
    for batch in range(len(elements)):
        for row in range(len(rows)):
            for lane in range(WIDTH):
                arranged[batch, row, lane] = rows[row, elements[batch, lane]]


class Batches:
    """Elements of one material and shape in groups of ``WIDTH``.

    Spare lanes repeat an element, to no effect. ``trial`` and ``reports`` hold the outcome of the
    latest evaluation.
    """

    def __init__(self, structure: Structure, pattern: Pattern, elastic: bool, threads: int) -> None:
        index, corners = structure.material_index, structure.corners
        triangles = structure.mesh.elements[:, 3] < 0
        kinds = 2 * index + triangles
        groups = [np.flatnonzero(kinds == kind) for kind in np.unique(kinds)]
        padded = [np.pad(group, (0, -len(group) % WIDTH), constant_values=-1) for group in groups]
        members = np.concatenate(padded).reshape(-1, WIDTH)
        self._elements = np.where(members < 0, members[:, :1], members)
        self._triangles = triangles[members[:, 0]]
        self._places = np.argsort(members.ravel())[-len(index) :]

        laws = [pack(material, elastic=elastic) for material in structure.materials]
        self._laws = np.concatenate(laws)
        self._law_start = np.cumsum([0, *map(len, laws)])[index[members[:, 0]]]
        self._constants = _in_lanes(_constants(structure, triangles), self._elements)
        self._corners = np.where(members[:, :, None] < 0, -1, corners[members]).astype(np.int32)
        slot, mirrored = pattern.locate(np.repeat(corners, 4).ravel(), np.tile(corners, 4).ravel())
        self.slots: Ints = np.where(mirrored, -1, slot).astype(np.int32).reshape(-1, 4, 4)
        self._slots = self.slots[members]
        self._slots[members < 0] = -1

        self.trial = aligned_zeros(len(members), 4 * structure.layers + 1, at.STATE, WIDTH)
        self.reports = aligned_zeros(len(members), 4, 4, WIDTH)
        self._shares, self._rest = self._share_out(threads, len(structure.mesh.nodes))

    def _share_out(self, threads: int, nodes: int) -> tuple[list[_Share], _Share]:
        """Batches for each thread, with no node in common, and the batches left for afterwards."""
        count = len(self._corners)
        threads = max(1, min(threads, count // _BATCHES_PER_THREAD))
        touched = self._corners.reshape(count, -1)
        thread = np.argsort(np.argsort(touched[:, 0], kind="stable")) * threads // count
        owner = np.full(nodes + 1, threads)
        for number in reversed(range(threads)):
            owner[touched[thread == number]] = number
        clear = ((owner[touched] == thread[:, None]) | (touched < 0)).all(axis=1)
        return [self._share(clear & (thread == k)) for k in range(threads)], self._share(~clear)

    def _share(self, chosen: Bools) -> _Share:
        shapes = (shell.evaluate, ~self._triangles), (triangle_kernel.evaluate, self._triangles)
        share = [(evaluate, np.flatnonzero(chosen & shape)) for evaluate, shape in shapes]
        return [(evaluate, batches) for evaluate, batches in share if len(batches)]

    def arrange(self, by_element: Floats) -> Floats:
        """An array (elements, ...) as (batches, ..., WIDTH)."""
        return _in_lanes(np.moveaxis(by_element, 0, -1), self._elements)

    def by_element(self, arranged: Floats) -> Floats:
        """The inverse of ``arrange``."""
        return np.moveaxis(arranged, -1, 1).reshape(-1, *arranged.shape[1:-1]).take(self._places, 0)

    def evaluate(
        self, flags: int, poses: Floats, state: Floats, forces: Floats, values: Floats
    ) -> float:
        """Add to the internal forces, and put any tangent that is asked for into ``values``.

        Returns the sum of the squared element forces.
        """
        begun = np.zeros(len(values), bool)
        tables = self._laws, self._law_start, self._constants, self._corners, self._slots
        arguments = flags, *tables, poses, state, self.trial, self.reports, forces, values, begun

        def run(share: _Share) -> float:
            return sum(evaluate(batches, *arguments) for evaluate, batches in share)

        total = sum(run_together([functools.partial(run, share) for share in self._shares]))
        total += run(self._rest)
        if flags & (shell.MATERIAL_STIFFNESS | shell.STRESS_STIFFNESS):
            values[~begun] = 0
        return total
