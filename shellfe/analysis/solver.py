"""A system with its factorised tangent, and the points of equilibrium found with it."""

from __future__ import annotations

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shellfe._arrays import Floats
from shellfe.elements import layout as at
from shellfe.linalg.factor import FIRST_TRIAL, Factor, Trial
from shellfe.model.connectors import JointForces
from shellfe.model.system import Balance, System

_MOTION_TOLERANCE = 100  # times the tolerance on forces, as a share of the step
_LEVER = 5.0  # wall thicknesses: the length that turns a rotation into a distance


@dataclass(frozen=True, eq=False)
class Basis:
    """All that a factor was formed from, so that it can be formed again to the last bit.

    With an ``extrapolation``, poses and a motion from them, the stresses and moduli are those of
    the strains that are linear in that motion.
    """

    poses: Floats
    state: Floats
    load: float
    frozen: bool = False
    extrapolation: tuple[Floats, Floats] | None = None
    trial: Trial = FIRST_TRIAL


class Iterate(NamedTuple):
    """A trial step from a point, with its load factor and the poses that it reaches."""

    step: Floats
    load: float
    poses: Floats


@dataclass(frozen=True, eq=False)
class Point:
    """A state of equilibrium, and the tangent there.

    ``position`` is the sum of all steps, ``tangent`` its rate by the load factor. ``before`` is the
    state of the steel from which the step set out, and ``basis`` that of the tangent.
    ``support_force`` does work with the moved supports, and ``support_stiffness`` is its rate.
    ``slip_work`` is what connectors dissipated in the step.
    """

    poses: Floats
    position: Floats
    load: float
    state: Floats
    before: Floats
    balance: Balance
    summary: Floats
    stresses: Floats
    negatives: int
    tangent: Floats
    basis: Basis
    support_force: float
    support_stiffness: float
    joints: JointForces | None
    slip_work: float

    @property
    def dissipation(self) -> float:
        """The plastic work of the step that led here."""
        return float(self.summary[at.DISSIPATION].sum())


class Solver:
    """A system, the factorisation of its latest tangent, and the count of the work done."""

    def __init__(self, system: System, tolerance: float, threads: int) -> None:
        self.system, self.tolerance = system, tolerance
        self.factor, self._threads = Factor(system.pattern, threads), threads
        self.counts: Counter[str] = Counter()
        self.seconds: defaultdict[str, float] = defaultdict(float)
        structure = system.structure
        self.moved = structure.prescribed.flatten()
        """The motion of the supports for a unit load factor."""
        self.push: Floats = np.zeros(system.size)
        """The forces on the free unknowns for a unit load factor, at the latest tangent."""
        self.tangent: Floats = np.zeros(system.size)
        self._dragged: Floats | None = None
        self.basis: Basis | None = None
        """That of the kept factor."""
        self.flowing = False
        """Whether any steel flowed in the latest call of ``balance``."""
        self.felt_strength = False
        """Whether anything so far would have been different with stronger steel."""
        self.dead = 1.0
        # Moments about fixed axes make the true tangent unsymmetric, and it may be far softer than
        # the factor shows. It would magnify the noise of single precision.
        self._lopsided = any(each.nodal[:, 3:].any() for each in (structure.live, structure.dead))
        self.least_force = self._largest_load = 0.0
        self._least_motion = (
            1e-11 * float(np.ptp(structure.mesh.nodes, axis=0).max()) * math.sqrt(system.size)
        )
        lever = _LEVER * float(np.median(structure.thickness))
        self.weights: Floats = np.tile([1, 1, 1, lever, lever, lever], system.size // 6)
        self.metric: Floats = self.weights**2
        edges = (
            structure.mesh.nodes[structure.corners[:, 2]]
            - structure.mesh.nodes[structure.corners[:, 0]]
        )
        per_length = 1 / float(np.sqrt((edges**2).sum(axis=1).mean() / 2))
        stiffest = max(material.E for material in structure.materials) * structure.thickness.max()
        self.rounding = (
            1e-13
            * stiffest
            * float(np.ptp(structure.mesh.nodes, axis=0).max())
            * math.sqrt(system.size)
        )
        self._force_weights = np.tile([1, 1, 1, *[per_length] * 3], system.size // 6)

    @property
    def driven(self) -> bool:
        """Whether the load factor does nothing but move supports."""
        live = self.system.structure.live
        return bool(self.moved.any() and not (live.nodal.any() or live.pressure.any()))

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        """Count one piece of work and add its time to a phase."""
        start = time.perf_counter()
        yield
        self.seconds[phase] += time.perf_counter() - start
        self.counts[phase] += 1

    def norm(self, motion: Floats) -> float:
        """The size of a motion."""
        weighted = self.weights * motion
        return math.sqrt(weighted @ weighted)

    def error(self, balance: Balance) -> float:
        """The out-of-balance force, as a multiple of what is allowed."""
        weighted = self._force_weights * balance.residual
        allowed = self.tolerance * max(balance.scale, self.least_force)
        return math.sqrt(weighted @ weighted) / max(allowed, self.rounding)

    def balance(self, poses: Floats, state: Floats, load: float, frozen: bool = False) -> Balance:
        """The forces in a pose, reached in one step from a committed state."""
        with self.timed("elements"):
            balance = self.system.balance(poses, state, load, self.dead, frozen=frozen)
        self.flowing = self.system.flowed()
        self.felt_strength |= self.flowing
        return balance

    def load_allowed(self, load: float, start: Point) -> float:
        """The largest correction of the load factor that counts as converged."""
        self._largest_load = max(self._largest_load, abs(start.load))
        return self.tolerance * max(self._largest_load, abs(load))

    def motion_allowed(self, reach: float, position: Floats) -> float:
        """The largest correction with which a step of this size counts as converged."""
        least = max(1e-4 * self.norm(position), self._least_motion)
        return _MOTION_TOLERANCE * self.tolerance * max(reach, least)

    def solve(self, forces: Floats, *, absolute: bool = False) -> Floats:
        """The motion, eliminated unknowns included, that the kept factor gives for some forces."""
        with self.timed("solves"):
            return self.system.expand(self.factor.solve(forces, absolute=absolute))

    def linearise(
        self,
        poses: Floats,
        state: Floats,
        load: float,
        frozen: bool = False,
        extrapolation: tuple[Floats, Floats] | None = None,
    ) -> Balance:
        """Like ``balance``, and factorise the tangent there."""
        return self._form(Basis(poses, state, load, frozen, extrapolation, self.factor.trial))

    def return_to(self, point: Point) -> None:
        """Make the kept factor that of a point; a dropped step may have left any."""
        if self.basis is not point.basis:
            with self.system.deferring_contact():
                self._form(point.basis)

    def rest(self) -> None:
        """Give the factor's memory back until ``return_to``."""
        self.factor, self.basis = Factor(self.system.pattern, self._threads), None

    def _form(self, basis: Basis) -> Balance:
        system, self.basis = self.system, None
        with self.timed("assembly"), system.batches.extrapolating(basis.extrapolation):
            where = basis.poses, basis.state, basis.load, self.dead
            balance = system.balance(*where, frozen=basis.frozen, stiffness=system.tangent)
            self.take_matrix()
        self.felt_strength |= system.flowed()
        self._find_push(basis.poses)
        with self.timed("factorisation"):
            self.factor.trial = basis.trial._replace(wait=1) if self._lopsided else basis.trial
            self._set_tangent(self.factor.factorise_quickly(system.values, self.push))
        self.basis = basis
        return balance

    def take_matrix(self) -> None:
        """Note the forces that moving the supports causes, and restrain the system's matrix."""
        system = self.system
        if self.factor.pattern is not system.pattern:  # contact has coupled more nodes
            self.factor = Factor(system.pattern, self._threads)
        self._dragged = (
            system.pattern.multiply(system.values, self.moved) if self.moved.any() else None
        )
        system.restraint.apply(system.values)

    def find_tangent(self, poses: Floats) -> None:
        """Set ``push`` and ``tangent`` for the matrix that has just been factorised."""
        self._find_push(poses)
        self._set_tangent(self.factor.solve(self.push))

    def _find_push(self, poses: Floats) -> None:
        system = self.system
        self.push = system.condense(system.load_rate(poses))
        if self._dragged is not None:
            self.push -= self._dragged
        self.push[system.restraint.unknowns] = 0

    def _set_tangent(self, solution: Floats) -> None:
        self.tangent = self.system.expand(solution)
        if self._dragged is not None:
            self.tangent += self.system.expand(self.moved.copy())

    def point(
        self, poses: Floats, position: Floats, load: float, before: Floats, balance: Balance
    ) -> Point:
        """Commit the latest evaluation and the latest tangent."""
        system = self.system
        summary = system.summary()
        state = system.commit(before)
        negatives, stresses = self.factor.negative_pivots, system.stresses()
        self.basis = self.basis or Basis(poses, before, load, frozen=True)
        return Point(
            poses,
            position,
            load,
            state,
            before,
            balance,
            summary,
            stresses,
            negatives,
            self.tangent,
            self.basis,
            float(balance.reactions @ self.moved[system.restraint.unknowns]),
            0.0 if self._dragged is None else float(self._dragged @ self.tangent),
            system.carried(),
            system.joints.dissipation if system.joints else 0.0,
        )
