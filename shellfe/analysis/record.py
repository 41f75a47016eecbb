"""The history of a path, and the result that it makes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Floats
from shellfe.analysis.evidence import Curve, Verdict
from shellfe.analysis.results import PathResult, State
from shellfe.analysis.solver import Point, Solver
from shellfe.elements import layout as at
from shellfe.model.connectors import JointForces
from shellfe.model.joints.assembly import along_path
from shellfe.model.symmetry import Part

_NOTABLE_JUMP = 0.02


@dataclass(frozen=True, eq=False)
class Row:
    """What is kept of every step. ``stresses`` are kept where the force is higher than ever."""

    load: float
    force: float
    travel: float
    support_force: float
    dissipation: float
    negatives: int
    iterations: int
    displacements: Floats
    mises: Floats
    plastic: Floats
    reactions: Floats
    stresses: Floats | None
    joints: JointForces | None


class Record:
    """Collects the accepted points of a path on a part of a structure.

    Its *force* is the load factor or, if only moved supports drive it, the force on those.
    """

    def __init__(self, solver: Solver, part: Part, start: Point) -> None:
        self._solver, self._part, self.driven = solver, part, solver.driven
        self.rows: list[Row] = []
        self.peak = self.last = self._start = start
        self.peak_step = 0
        self.first_yield: float | None = 0.0 if start.dissipation > 0 else None
        self.warnings: list[str] = []
        self._work = part.copies * solver.system.forces(part.structure.live, start.poses)
        self._counted = solver.counts["iterations"]
        self.add(start)

    def resume(self, rows: Sequence[Row], last: Point) -> None:
        """Take over the rising start of another path."""
        self.rows, self.peak, self.last, self.peak_step = list(rows), last, last, len(rows) - 1
        self._counted = self._solver.counts["iterations"]

    def add(self, point: Point, *, jumped: bool = False) -> None:
        """Append an accepted point."""
        if jumped and point.load < (1 - _NOTABLE_JUMP) * self.last.load:
            self.warnings.append(
                f"At step {len(self.rows)} the structure snaps to another shape at constant "
                f"travel, and the load drops by {100 * (1 - point.load / self.last.load):.0f} %."
            )
        travel = float(self._work @ (point.position - self._start.position))
        iterations = self._solver.counts["iterations"] - self._counted
        self._counted += iterations
        system, copies = self._solver.system, self._part.copies
        if system.joints and system.joints.cylinders and system.finite:
            for key in system.joints.slipped_past(self.last.poses, point.poses):
                self.warnings.append(
                    f"At step {len(self.rows)} the cylinder of {key} passes through a wall. "
                    "Make the elements that it meets smaller than twice its diameter."
                )
        support_force = copies * point.support_force
        force = support_force if self.driven else point.load
        high = not self.rows or force >= self.rows[self.peak_step].force
        row = Row(
            load=point.load,
            force=force,
            travel=travel if self._work.any() else point.load,
            support_force=support_force,
            dissipation=copies * (point.dissipation + point.slip_work)
            + (self.rows[-1].dissipation if self.rows else 0),
            negatives=point.negatives,
            iterations=iterations,
            displacements=system.displacements(point.poses).astype(np.float32),
            mises=point.summary[at.MISES].astype(np.float32),
            plastic=point.summary[at.PLASTIC].astype(np.float32),
            reactions=point.balance.reactions,
            stresses=point.stresses.astype(np.float32) if high else None,
            joints=point.joints,
        )
        if self.rows and force > self.rows[self.peak_step].force:
            self.peak, self.peak_step = point, len(self.rows)
        self.last = point
        self.rows.append(row)

    @property
    def highest(self) -> float:
        """The highest force so far, or zero if it has never risen."""
        return self.rows[self.peak_step].force if self.peak_step else 0.0

    @property
    def share(self) -> float:
        """The latest force over the highest."""
        return self.rows[-1].force / self.highest if self.highest > 0 else 1.0

    def curve(self) -> Curve:
        """The path so far."""
        return Curve(*np.array([(r.force, r.travel, r.dissipation) for r in self.rows]).T)

    def result(self, verdict: Verdict, *, interrupted: bool = False) -> PathResult:
        """The path, on the whole structure."""
        part, solver, system = self._part, self._solver, self._solver.system

        def column(name: str) -> Floats:
            return np.array([getattr(row, name) for row in self.rows])

        def reactions(step: int) -> Floats:
            return part.reactions(system.nodal_reactions(self.rows[step].reactions))

        peak = self.peak_step if verdict.step is None else verdict.step
        stresses = self.peak.stresses if peak == self.peak_step else self.rows[peak].stresses
        first = self.curve().first_peak()
        if verdict.status in ("peak", "plateau"):
            first = peak if first is None else min(first, peak)
        state = None
        if not part.mirrors:
            plastic = system.batches.by_element(self.last.state)
            state = State(
                system.displacements(self.last.poses),
                plastic,
                system.imposed_strain(),
                system.history(self.last.state),
            )
        return PathResult(
            status=verdict.status,
            reason=verdict.reason,
            ending=verdict.ending,
            load_factors=column("load"),
            travel=column("travel"),
            support_force=column("support_force"),
            dissipation=column("dissipation"),
            negative_pivots=np.array([row.negatives for row in self.rows]),
            step_iterations=np.array([row.iterations for row in self.rows]),
            displacements=part.nodal(column("displacements")),
            von_mises=part.scalars(column("mises")),
            plastic_strain=part.scalars(column("plastic")),
            stresses=part.stresses(np.asarray(stresses, dtype=np.float64)),
            reactions=reactions(peak),
            final_stresses=part.stresses(self.last.stresses),
            final_reactions=reactions(-1),
            peak_step=peak,
            first_peak_step=first,
            first_yield_factor=self.first_yield,
            iterations=solver.counts["iterations"],
            factorisations=solver.counts["factorisation"],
            interrupted=interrupted,
            symmetry=tuple("xyz"[mirror.axis] for mirror in part.mirrors),
            warnings=(*self.warnings, *filter(None, [verdict.warning])),
            timings=dict(solver.seconds),
            state=state,
            joints=along_path([row.joints for row in self.rows]),
        )
