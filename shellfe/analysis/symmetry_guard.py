"""Proves that a path followed on a symmetric part is also the path of the whole structure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from shellfe._arrays import Floats
from shellfe.analysis.record import Row
from shellfe.analysis.solver import Point, Solver
from shellfe.linalg.factor import FIRST_TRIAL, Factor, SingularMatrix
from shellfe.model.symmetry import Mirror, Part

_INTERVAL = 1.15  # the load grows by about this much between checks
_BELOW_PEAK = 0.03, 0.01, 0.0015  # an instability past the last does not change the failure load


@dataclass(frozen=True, eq=False)
class Watch:
    """The points close below the highest load, the load of the last check, and of the next."""

    near_peak: tuple[Point, ...]
    checked: float
    due: float
    excused: float = 0.0  # a highest load whose instability comes too late to change it


class SymmetryGuard:
    """Counts negative pivots in the classes of motion that the part cannot show by itself.

    From where instability becomes possible, by yielding or near the critical load, the checks fall
    at intervals of load, and on the first steps that come within ``_BELOW_PEAK`` of the highest
    load. A check that fails gives the planes that may still be used.
    """

    def __init__(self, solver: Solver, part: Part, critical: float | None, threads: int) -> None:
        self._solver, self._part = solver, part
        self._factor: Factor | None = None
        self._threads = threads
        self._critical = critical or 0.0
        self.watch = Watch((), 0.0, self._safe)
        self._failed_after = 0.0

    @property
    def _safe(self) -> float:
        """The load up to which no check is needed, if no joint can open or soften."""
        joints = self._solver.system.joints
        return 0.0 if joints and joints.stiff and joints.nonlinear else 0.95 * self._critical

    def proven(self, rows: Sequence[Row]) -> Sequence[Row]:
        """After a check has failed: the first rows, up to one at which the whole was stable."""
        count = sum(
            1 for _ in takewhile(lambda r: r.load <= self._safe and not r.dissipation, rows)
        )
        checked = next(i for i, row in enumerate(rows) if row.load >= self._failed_after)
        proven = rows[: max(count, checked + 1)]
        return [row for row in proven if row.load < self.watch.checked]

    def go_on_from(self, point: Point) -> None:
        """Take a point as stable in every class."""
        self.watch = Watch((point,), point.load, max(self._safe, _INTERVAL * point.load))

    def see(self, point: Point) -> tuple[Mirror, ...] | None:
        """Take note of an accepted point. It is checked once the path has left it behind."""
        near = self.watch.near_peak
        if not self._part.mirrors or point.load <= 0:
            return None
        if near and point.load <= near[-1].load:
            return self.conclude()
        least = (1 - _BELOW_PEAK[0]) * point.load
        self.watch = replace(self.watch, near_peak=(*(p for p in near if p.load >= least), point))
        due = self.watch.due if self._safe else _INTERVAL * self.watch.checked
        left = [p for p in near if due < p.load < least]
        return self._check(left[-1]) if left else None

    def conclude(self) -> tuple[Mirror, ...] | None:
        """Make the checks below the highest load so far."""
        near = self.watch.near_peak
        for share in _BELOW_PEAK if near and near[-1].load > self.watch.excused else ():
            point = next(p for p in near if p.load >= (1 - share) * near[-1].load)
            possible = point.dissipation > 0 or point.load > self._safe or share == _BELOW_PEAK[-1]
            if possible and (planes := self._check(point)) is not None:
                if not self._stable_below(point, near[-1].load):
                    return planes
                self.watch = replace(
                    self.watch, checked=(1 - _BELOW_PEAK[-1]) * near[-1].load, excused=near[-1].load
                )
                return None
        return None

    def _stable_below(self, point: Point, highest: float) -> bool:
        """Whether the step to an unstable point was still stable where that stops mattering."""
        near, enough = self.watch.near_peak, (1 - _BELOW_PEAK[-1]) * highest
        earlier = [p for p in near if p.state is point.before and p.load < enough < point.load]
        if not earlier:
            return False
        share = (enough - earlier[-1].load) / (point.load - earlier[-1].load)
        poses = self._solver.system.move(
            earlier[-1].poses, share * (point.position - earlier[-1].position)
        )
        return self._broken(poses, point.before, enough) is None

    def _check(self, point: Point) -> tuple[Mirror, ...] | None:
        if point.load <= self.watch.checked:
            return None
        self._failed_after = self.watch.checked
        self.watch = replace(self.watch, checked=point.load, due=_INTERVAL * point.load)
        return self._broken(point.poses, point.before, point.load)

    def _broken(self, poses: Floats, state: Floats, load: float) -> tuple[Mirror, ...] | None:
        system = self._solver.system
        # Keep what the first unstable class respects; the larger part is guarded in its turn.
        others = sorted(self._part.classes[1:], key=lambda parity: parity.count(-1))
        for parity in others:
            with system.in_class(parity):
                if system.classes_differ or parity is others[0]:
                    with self._solver.timed("assembly"), system.deferring_contact():
                        system.balance(poses, state, load, stiffness=system.tangent)
                stable = self._stable()
            if not stable:
                pairs = zip(self._part.mirrors, parity, strict=True)
                return tuple(mirror for mirror, sign in pairs if sign > 0)
        return None

    def _stable(self) -> bool:
        system = self._solver.system
        with self._solver.timed("factorisation"):
            if self._factor is None or self._factor.pattern is not system.pattern:
                self._factor = Factor(system.pattern, self._threads)
            values = system.values.copy()
            system.restraint.apply(values)
            try:
                self._factor.trial = FIRST_TRIAL
                self._factor.factorise_quickly(values, self._solver.push)
            except SingularMatrix:
                return False
        return not self._factor.negative_pivots
