"""The joints of a whole structure, acting on the symmetric part that is solved."""

from __future__ import annotations

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe.elements.carried import MIRRORED, Blocks
from shellfe.linalg.pattern import Pattern
from shellfe.model.joints.assembly import Joints
from shellfe.model.structure import Structure


class FoldedJoints(Joints):
    """Evaluates every joint in the reflected poses, and gives the part its share of their energy.

    So a patch may straddle a plane, a wall may meet its own image, and all forces are reported
    in the order of the whole. Node n of the whole moves as node ``index[n]`` of the part, times
    ``signs[n]``. ``class_signs`` are those of the class of motions whose tangent is formed.
    """

    def __init__(
        self, whole: Structure, finite: bool, index: Ints, signs: Floats, copies: int
    ) -> None:
        super().__init__(whole, finite, typical=signs.min(axis=1) > 0)
        self._index, self._signs, self.class_signs, self._copies = index, signs, signs, copies
        self._unknowns = (6 * index[:, None] + np.arange(6)).ravel()
        nodes = self._connected.table.nodes if self._connected else index[:0]
        pairs = np.concatenate([super().pairs(), np.column_stack([nodes, nodes])])
        self._corners, self._keys = whole.corners, self._both_ways(pairs)

    def _both_ways(self, pairs: Ints) -> Ints:
        """One sorted number for each block of the whole's matrix that some pairs of nodes need."""
        return np.unique(pairs[:, [0, 1, 0, 1]] * len(self._index) + pairs[:, [1, 0, 0, 1]])

    def pairs(self) -> Ints:
        return self._index[super().pairs()]

    def touching_pairs(self) -> Ints:
        return self._index[super().touching_pairs()]

    def feel(self, felt: Bools) -> None:
        whole = np.zeros(len(self._unknowns), dtype=bool)
        super().feel(whole)
        felt[self._unknowns[whole]] = True

    def prepare(self, pattern: Pattern, values: Floats) -> None:
        """Lay out the whole's blocks, in the order of the part's blocks that they add to."""
        self._pattern, self._values = pattern, values
        rows, columns = np.divmod(self._keys, len(self._index))
        targets, mirrored = pattern.locate(self._index[rows], self._index[columns])
        stored = np.flatnonzero(~mirrored)
        stored = stored[np.argsort(targets[stored], kind="stable")]
        slots = np.full(len(rows), MIRRORED)
        slots[stored] = np.arange(len(stored))
        self._rows, self._columns, self._targets = rows[stored], columns[stored], targets[stored]
        starts = np.searchsorted(rows, np.arange(len(self._index) + 1))
        self._blocks = Blocks(starts, columns, slots, np.zeros((len(stored), 6, 6)))

    def _widen(self) -> bool:
        """Make blocks for what touches now. Says whether that helped, and the part has room."""
        known, count = len(self._keys), len(self._index)
        within = self._corners[:, [0, 1, 1, 2, 2, 3, 3, 0, 0, 2, 1, 3]].reshape(-1, 2)
        references = np.array([2 * each.reference for each in self.contacts if each.reference], int)
        pairs = np.concatenate([within, references.reshape(-1, 2), super().touching_pairs()])
        self._keys = np.union1d(self._keys, self._both_ways(pairs))
        needed = self._index[np.column_stack(np.divmod(self._keys, count))]
        present = np.column_stack([self._pattern.rows, self._pattern.columns]).astype(np.int64)
        needed, present = (np.sort(each, axis=1) @ [count, 1] for each in (needed, present))
        if len(self._keys) == known or not np.isin(needed, present).all():
            return False
        self.prepare(self._pattern, self._values)
        return True

    def _on_whole(self, poses: Floats) -> Floats:
        whole = poses[self._index]
        whole[:, :6] *= self._signs
        return whole

    def _evaluate(
        self, poses: Floats, history: Floats, forces: Floats, flags: tuple[bool, bool, bool, bool]
    ) -> bool:
        poses, whole = self._on_whole(poses), np.zeros(len(self._unknowns))
        while not super()._evaluate(poses, history, whole, flags):
            whole[:] = self._blocks.values[:] = 0
            if not self._widen():
                return False
        whole *= self._signs.ravel() / self._copies
        forces += np.bincount(self._unknowns, whole, len(forces))
        self.dissipation /= self._copies
        if any(flags[2:]):
            self._fold_tangent()
        return True

    def _fold_tangent(self) -> None:
        values = self._blocks.values
        if not len(used := np.flatnonzero(values.any(axis=(1, 2)))):
            return
        blocks, targets = values[used], self._targets[used]
        values[used] = 0
        blocks *= self.class_signs[self._rows[used], :, None] / self._copies
        blocks *= self.class_signs[self._columns[used], None, :]
        first = np.flatnonzero(np.diff(targets, prepend=-1))
        self._values[targets[first]] += np.add.reduceat(blocks, first)

    def gap_rates(self, poses: Floats, motion: Floats) -> list[Floats]:
        whole = motion[self._unknowns] * self._signs.ravel()
        return super().gap_rates(self._on_whole(poses), whole)

    def slipped_past(self, before: Floats, poses: Floats) -> list[str]:
        return super().slipped_past(self._on_whole(before), self._on_whole(poses))
