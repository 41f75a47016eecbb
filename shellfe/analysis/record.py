"""The history of a path: when it is complete, and the result that it makes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Floats
from shellfe.analysis.options import PathOptions
from shellfe.analysis.results import PathResult, State, Status
from shellfe.analysis.solver import Point, Solver
from shellfe.analysis.targets import Targets
from shellfe.elements import layout as at
from shellfe.model.symmetry import Part

_LEVEL = 2e-3  # a load that changes by less while the travel doubles is on a plateau
_FALLEN = 0.01  # a path that ends early has shown a peak if its load fell by this much
_NOTABLE_JUMP = 0.02
_TORN = 0.5  # plastic strain
_DIP = 5e-4  # a smaller fall is no limit point


@dataclass(frozen=True, eq=False)
class Row:
    """What is kept of every step."""

    load: float
    travel: float
    support_force: float
    dissipation: float
    negatives: int
    iterations: int
    displacements: Floats
    mises: Floats
    plastic: Floats


class Record:
    """Collects the accepted points of a path on a part of a structure."""

    def __init__(self, solver: Solver, part: Part, options: PathOptions, start: Point) -> None:
        self._solver, self._part, self._options = solver, part, options
        self.rows: list[Row] = []
        self.peak = self.last = self._start = start
        self.peak_step = 0
        self.first_yield: float | None = 0.0 if start.dissipation > 0 else None
        self.warnings: list[str] = []
        structure = part.structure
        ends = [m.hardening[-1][0] if m.hardening else np.inf for m in structure.materials]
        self._end_of_hardening = np.array(ends)[structure.material_index]
        self._work = part.copies * solver.system.forces(structure.live, start.poses)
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
        moved = self._solver.moved[system.restraint.unknowns]
        row = Row(
            load=point.load,
            travel=travel if self._work.any() else point.load,
            support_force=copies * float(point.balance.reactions @ moved),
            dissipation=copies * point.dissipation
            + (self.rows[-1].dissipation if self.rows else 0),
            negatives=point.negatives,
            iterations=iterations,
            displacements=system.displacements(point.poses).astype(np.float32),
            mises=point.summary[at.MISES].astype(np.float32),
            plastic=point.summary[at.PLASTIC].astype(np.float32),
        )
        if point.load > self.peak.load:
            self.peak, self.peak_step = point, len(self.rows)
        self.last = point
        self.rows.append(row)

    def _on_plateau(self) -> bool:
        """Whether the load has levelled off in plastic flow, with no hardening still to come."""
        last, highest = self.rows[-1], self.peak.load
        if self.first_yield is None or not self.last.dissipation:
            return False
        halfway = [i for i, row in enumerate(self.rows) if 0 < row.travel <= last.travel / 2]
        if not halfway or min(r.load for r in self.rows[halfway[-1] :]) < (1 - _LEVEL) * highest:
            return False
        spent = self.last.summary[at.PLASTIC] >= self._end_of_hardening
        return bool(spent[np.argmax(self.last.summary[at.FLOW])])

    def _just_over(self) -> bool:
        """Whether a peak is sought and the load is falling from one, but not yet clearly."""
        falling = (1 - _FALLEN) * self.peak.load < self.last.load < self.rows[-2].load
        return bool(self._options.stop_ratio) and falling

    def _recovers_too_late(self) -> bool:
        """Whether a load that has clearly fallen turns up at a strain that no steel survives."""
        rising = self.rows[-2].load < self.last.load <= (1 - _FALLEN) * self.peak.load
        return rising and bool(self.last.summary[at.PLASTIC].max() > _TORN)

    def verdict(self, targets: Targets) -> tuple[Status, str] | None:
        """The status and its reason, once the path is complete."""
        options, last, highest = self._options, self.last, self.peak.load
        if options.stop_ratio and highest > 0:
            if last.load <= options.stop_ratio * highest:
                return "peak", f"the load fell to {100 * last.load / highest:.0f} % of its peak"
            if options.control != "load" and self._on_plateau():
                return "plateau", "the load levelled off in plastic flow"
            if self._recovers_too_late():
                reason = f"the load rises again only at a plastic strain of over {_TORN:g}"
                return self.cut_short("no-peak", reason)
        limit = targets.reached(last)
        if last.summary[at.PLASTIC].max() >= options.max_plastic_strain and not self._just_over():
            limit = f"the plastic strain reached its limit of {options.max_plastic_strain:.6g}"
        if len(self.rows) > options.max_steps:
            limit = f"the path reached its limit of {options.max_steps} steps"
        return None if limit is None else self.cut_short("no-peak", limit)

    def cut_short(self, status: Status, reason: str) -> tuple[Status, str]:
        """The verdict on a path that ends early: a peak only if the load has clearly fallen."""
        load, highest = self.last.load, self.peak.load
        if not (highest > 0 and load <= (1 - _FALLEN) * highest):
            return status, reason
        if self._options.stop_ratio:
            self.warnings.append(
                f"The path ends at {100 * load / highest:.0f} % of its peak, because {reason}. "
                "A later, higher peak is not ruled out."
            )
        return "peak", reason

    def _first_peak(self, status: Status) -> int | None:
        loads = np.array([row.load for row in self.rows])
        fallen = loads < (1 - _DIP) * np.maximum.accumulate(loads)
        if fallen.any() and loads[: np.argmax(fallen)].max() > 0:
            return int(np.argmax(loads[: np.argmax(fallen)]))
        return self.peak_step if status in ("peak", "plateau") else None

    def result(self, status: Status, reason: str, *, interrupted: bool = False) -> PathResult:
        """The path, on the whole structure."""
        part, solver, system = self._part, self._solver, self._solver.system

        def column(name: str) -> Floats:
            return np.array([getattr(row, name) for row in self.rows])

        def reactions(point: Point) -> Floats:
            return part.reactions(system.nodal_reactions(point.balance.reactions))

        state = None
        if not part.mirrors:
            plastic = system.batches.by_element(self.last.state)
            state = State(system.displacements(self.last.poses), plastic, system.imposed_strain())
        return PathResult(
            status=status,
            reason=reason,
            load_factors=column("load"),
            travel=column("travel"),
            support_force=column("support_force"),
            dissipation=column("dissipation"),
            negative_pivots=np.array([row.negatives for row in self.rows]),
            step_iterations=np.array([row.iterations for row in self.rows]),
            displacements=part.nodal(column("displacements")),
            von_mises=part.scalars(column("mises")),
            plastic_strain=part.scalars(column("plastic")),
            stresses=part.stresses(self.peak.stresses),
            reactions=reactions(self.peak),
            final_stresses=part.stresses(self.last.stresses),
            final_reactions=reactions(self.last),
            peak_step=self.peak_step,
            first_peak_step=self._first_peak(status),
            first_yield_factor=self.first_yield,
            iterations=solver.counts["iterations"],
            factorisations=solver.counts["factorisation"],
            interrupted=interrupted,
            symmetry=tuple("xyz"[mirror.axis] for mirror in part.mirrors),
            warnings=tuple(self.warnings),
            timings=dict(solver.seconds),
            state=state,
        )
