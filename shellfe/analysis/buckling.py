"""Linear buckling: the load factors at which the stress stiffness cancels the elastic one."""

from __future__ import annotations

from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from shellfe._arrays import Floats
from shellfe._compiled.blas import one_blas_thread
from shellfe.analysis.linear import linear_poses, seated_solver
from shellfe.analysis.results import BucklingResult
from shellfe.analysis.seating import seat, settle_linear
from shellfe.analysis.supports import factorise_supported, free_unknown
from shellfe.elements.poses import at_rest
from shellfe.elements.shell import MATERIAL_STIFFNESS, STRESS_STIFFNESS
from shellfe.errors import AnalysisError, InputError
from shellfe.linalg import eigen
from shellfe.linalg.factor import Factor
from shellfe.linalg.lanczos import Lanczos, Pencil
from shellfe.model.shell_model import ShellModel
from shellfe.model.structure import resolve
from shellfe.model.symmetry import Parity, Part, find_mirrors
from shellfe.model.system import Restraint, System

_TIE = 1e-7  # of two factors this close, that of the more symmetric mode comes first
_NEAR_STEPS = 60
_NEAR_SHARE = 0.9
_LARGEST_KEPT = 300_000  # unknowns


class _Matrices:
    """The elastic and the stress stiffness of a model's symmetric part, before any restraint."""

    def __init__(self, model: ShellModel, symmetric: bool, threads: int) -> None:
        structure = resolve(model)
        self.part = part = Part(structure, find_mirrors(structure) if symmetric else ())
        self.system = system = System(part, finite=False, elastic=True, threads=threads)
        imposed = system.imposed_strain()
        self.preloaded = bool(imposed.any() or structure.dead.any())
        settled = self._close_gaps(imposed, threads)
        self.factor, state = Factor(system.pattern, threads), system.virgin_state()
        rest = at_rest(system.size // 6)
        self.stiffness = self._assemble(rest, state, 0.0, 1.0, MATERIAL_STIFFNESS).copy()
        system.restraint.apply(system.values)
        factorise_supported(system, self.factor, system.values)

        if settled is not None:
            self.stiffness += settled
        elif self.preloaded:
            self.stiffness += self._stress_stiffness(system.impose(state, imposed), 0.0, 1.0)
        self.geometric = self._stress_stiffness(state, 1.0, 0.0)

    def _close_gaps(self, imposed: Floats, threads: int) -> Floats | None:
        """Make springs of the points that press. Gives the stress stiffness of any preload."""
        system = self.system
        if not system.joints:
            return None
        settled = None
        if system.has_contact:
            solver, state = seated_solver(system, threads), system.virgin_state()
            poses, state = at_rest(system.size // 6), system.impose(state, imposed)
            pressed = system.joints.closed
            if self.preloaded:
                poses = settle_linear(solver, state, 0.0)
                pairs = zip(system.joints.gaps(), system.joints.contacts, strict=True)
                pressed = [gaps < -1e-6 * each.ramp for gaps, each in pairs]
            seat(solver, poses, state)
            system.joints.closed = list(map(np.logical_or, pressed, system.joints.closed))
            system.steadying = {unknown: system.steadying[unknown] for unknown in system.firm}
            if self.preloaded:
                settled = self._assemble(poses, state, 0.0, 1.0, STRESS_STIFFNESS, True).copy()
        system.joints.linearised = True
        return settled

    def _stress_stiffness(self, state: Floats, live: float, dead: float) -> Floats:
        poses = linear_poses(self.system, self.factor, state, live, dead)
        return self._assemble(poses, state, live, dead, STRESS_STIFFNESS)

    def _assemble(
        self,
        poses: Floats,
        state: Floats,
        live: float,
        dead: float,
        kind: int,
        frozen: bool = False,
    ) -> Floats:
        """A matrix for each class, or one for all. The system is left with the first."""
        system = self.system
        others: list[Floats] = []
        for parity in self.part.classes[1:] if system.classes_differ else ():
            with system.in_class(parity):
                system.balance(poses, state, live, dead, frozen=frozen, stiffness=kind)
            others.append(system.values.copy())
        system.balance(poses, state, live, dead, frozen=frozen, stiffness=kind)
        return np.stack([system.values, *others]) if others else system.values[None]

    def _restraint(self, parity: Parity) -> Restraint:
        with self.system.in_class(parity):
            return self.system.restraint

    def restrained(self, parity: Parity) -> tuple[Floats, Floats]:
        """The two matrices for one class of symmetry. A sole class needs no copies."""
        number = self.part.classes.index(parity) * (len(self.stiffness) > 1)
        stiffness, geometric = self.stiffness[number], self.geometric[number]
        if self.part.mirrors:
            stiffness, geometric = stiffness.copy(), geometric.copy()
        self._restraint(parity).apply(stiffness)
        self._restraint(parity).apply(geometric, 0.0)
        return stiffness, geometric

    def may_drift(self) -> bool:
        """Whether a class has a free motion. Beside contact the whole is allowed those."""
        return self.system.has_contact and any(
            free_unknown(self.system, self.factor, self.restrained(parity)[0]) is not None
            for parity in self.part.classes[1:]
        )

    def check_stable(self, stiffness: Floats) -> None:
        """Factorise the stiffness, which must be positive definite."""
        if not self.preloaded:
            factorise_supported(self.system, self.factor, stiffness)
            return
        self.factor.factorise(stiffness)
        if self.factor.negative_pivots:
            raise AnalysisError(
                "the structure buckles before any load is applied, under its dead loads, "
                "initial stresses or restrained thermal expansion alone"
            )

    def on_whole(self, vector: Floats, parity: Parity) -> Floats:
        """A mode on every node, with a largest translation of 1."""
        with self.system.in_class(parity):
            mode = self.part.nodal(self.system.expand(vector.copy()).reshape(-1, 6), parity)
        scaled: Floats = mode / (np.linalg.norm(mode[:, :3], axis=1).max() or np.abs(mode).max())
        return scaled

    def on_part(self, shape: Floats, parity: Parity) -> Floats:
        """The share of a shape that lies in one class, on the part's independent unknowns."""
        vector = self.part.project(shape, parity).ravel()
        vector[self._restraint(parity).unknowns] = 0
        return vector


def _assembled(model: ShellModel, symmetric: bool, threads: int) -> _Matrices:
    matrices = _Matrices(model, symmetric, threads)
    return _Matrices(model, False, threads) if matrices.may_drift() else matrices


_LATEST: WeakKeyDictionary[ShellModel, tuple[bool, _Matrices]] = WeakKeyDictionary()


def _matrices(model: ShellModel, symmetric: bool, threads: int) -> _Matrices:
    """The matrices of a model. The latest are kept, for those who ask for several shapes."""
    if (kept := _LATEST.get(model)) is not None and kept[0] == symmetric:
        return kept[1]
    _LATEST.clear()
    return _keep(model, symmetric, _assembled(model, symmetric, threads))


def _keep(model: ShellModel, symmetric: bool, matrices: _Matrices) -> _Matrices:
    _LATEST.clear()
    if matrices.system.size <= _LARGEST_KEPT:
        _LATEST[model] = symmetric, matrices
    return matrices


def _result(found: list[tuple[float, Floats]]) -> BucklingResult:
    if not found:
        raise AnalysisError(
            "the structure does not buckle under this load: no positive load factor makes it "
            "unstable; check the direction of the load"
        )
    return BucklingResult(np.array([f for f, _ in found]), np.array([mode for _, mode in found]))


@one_blas_thread
def solve_buckling(
    model: ShellModel,
    modes: int = 1,
    *,
    estimate: float | None = None,
    symmetry: Literal["auto", "off"] = "off",
    threads: int = 1,
) -> BucklingResult:
    """Find the lowest positive buckling factors. A count of pivots proves that none is skipped.

    The factors multiply the loads and the moved supports; dead loads stay as they are.
    ``estimate``, a guess at the lowest factor, and ``symmetry`` save time and change no factor.

    Raises:
        InputError: If the model is invalid or not supported against some motion.
        AnalysisError: If it does not buckle under this load.
    """
    if modes < 1:
        raise InputError(f"must be at least 1, not {modes}", "modes")
    matrices = _assembled(model, symmetry == "auto", threads)
    if matrices.system.has_contact:  # finding the points that press costs more than the modes
        _keep(model, symmetry == "auto", matrices)
    found: list[tuple[float, Floats]] = []
    for parity in matrices.part.classes:
        stiffness, geometric = matrices.restrained(parity)
        problem = matrices.system.pattern, matrices.factor, stiffness, geometric
        wanted, guess = modes, estimate
        if len(found) == modes:
            guess = found[-1][0] * (1 - _TIE)
            if not (wanted := min(modes, eigen.count_below(*problem, guess))):
                continue
        if found or matrices.preloaded:
            matrices.check_stable(stiffness)
        factors, vectors = eigen.lowest_modes(*problem, wanted, estimate=guess)
        found += [(f, matrices.on_whole(v, parity)) for f, v in zip(factors, vectors, strict=True)]
        found = sorted(found, key=lambda pair: pair[0])[:modes]
    return _result(found)


@one_blas_thread
def count_reversed(model: ShellModel, below: float, *, threads: int = 1) -> int:
    """How many negative buckling factors are smaller in size than ``below``."""
    matrices = _matrices(model, False, threads)
    stiffness, geometric = matrices.restrained(matrices.part.classes[0])
    return eigen.count_below(matrices.system.pattern, matrices.factor, stiffness, -geometric, below)


def _dominant_class(matrices: _Matrices, shape: Floats) -> Parity:
    parts = {parity: matrices.part.project(shape, parity) for parity in matrices.part.classes}
    return max(parts, key=lambda parity: float(np.linalg.norm(parts[parity][:, :3])))


def _rayleigh(pencil: Pencil, vector: Floats) -> float:
    elastic = vector @ pencil.pattern.multiply(pencil.stiffness, vector)
    return float(-elastic / (vector @ pencil.pattern.multiply(pencil.geometric, vector)))


def rayleigh_factor(model: ShellModel, shape: Floats, *, threads: int = 1) -> float:
    """The load factor at which a shape (nodes, 6), made to fit the supports, costs no energy."""
    matrices = _matrices(model, True, threads)
    parity = _dominant_class(matrices, shape)
    pencil = Pencil(matrices.system.pattern, matrices.factor, *matrices.restrained(parity))
    return _rayleigh(pencil, matrices.on_part(shape, parity))


def modes_near(
    model: ShellModel,
    shape: Floats,
    count: int = 4,
    *,
    estimate: float | None = None,
    threads: int = 1,
) -> BucklingResult:
    """Up to ``count`` modes that together carry most of a shape (nodes, 6), in rising order.

    They are sought near ``estimate``, or else near the shape's Rayleigh quotient, and in a
    symmetric model within the class of symmetry that holds most of the shape.
    """
    matrices = _matrices(model, True, threads)
    parity = _dominant_class(matrices, shape)
    pencil = Pencil(matrices.system.pattern, matrices.factor, *matrices.restrained(parity))
    start = matrices.on_part(shape, parity)
    pencil.move_to(estimate or abs(_rayleigh(pencil, start)))
    lanczos = Lanczos(pencil, pencil.apply(start), _NEAR_STEPS)
    while True:
        lanczos.step()
        found = lanczos.estimates()
        # Undo the weight that the first solve gave to modes near the shift. What is left is each
        # mode's share of the shape in the norm of the stress stiffness, which sees slopes.
        factors = np.where(found.factors > 0, found.factors, np.inf)
        shares = (found.coefficients[:, 0] * (found.factors - pencil.shift)) ** 2 / factors
        ranked = np.argsort(-shares)[:count]
        enough = np.searchsorted(np.cumsum(shares[ranked]), _NEAR_SHARE * shares.sum()) + 1
        if lanczos.finished or found.converged[ranked[:enough]].all():
            break
    ranked = ranked[shares[ranked] > 0]
    chosen = np.union1d(ranked[:1], ranked[found.converged[ranked]])
    pairs = zip(found.factors[chosen], lanczos.vectors(found, chosen), strict=True)
    return _result([(factor, matrices.on_whole(vector, parity)) for factor, vector in pairs])
