"""The equations of a structure: out-of-balance forces and tangents for any pose."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe._compiled.simd import aligned_zeros
from shellfe.elements import layout as at
from shellfe.elements import poses as pose
from shellfe.elements.shell import FROZEN, MATERIAL_STIFFNESS, NONLINEAR, STRESS_STIFFNESS
from shellfe.errors import InputError
from shellfe.linalg.factor import SingularMatrix
from shellfe.linalg.pattern import Pattern, analyse
from shellfe.model.batches import Batches
from shellfe.model.connectors import JointForces
from shellfe.model.followers import Followers
from shellfe.model.joints.distributing import distribute
from shellfe.model.joints.folded import FoldedJoints
from shellfe.model.rigid import RigidBodies
from shellfe.model.structure import Loading, Structure
from shellfe.model.substitution import Substitution
from shellfe.model.symmetry import Parity, Part


@dataclass(frozen=True, eq=False)
class Balance:
    """Applied less internal forces on the unknowns that are not eliminated.

    ``residual`` is zero where ``reactions`` is not. ``scale`` is the size of the elements' forces.
    """

    residual: Floats
    reactions: Floats
    scale: float


class Restraint:
    """A set of unknowns whose equations are replaced by "this does not change"."""

    def __init__(self, pattern: Pattern, inactive: Bools) -> None:
        self.unknowns = np.flatnonzero(inactive)
        by_node = inactive.reshape(-1, 6)
        some = np.asarray(by_node.any(axis=1))
        slots = np.flatnonzero(some[pattern.rows] | some[pattern.columns])
        hit = by_node[pattern.rows[slots], :, None] | by_node[pattern.columns[slots], None, :]
        self._entries = (36 * slots[:, None] + np.arange(36))[hit.reshape(-1, 36)]
        self._diagonal = 36 * pattern.diagonal[self.unknowns // 6].astype(np.int64)
        self._diagonal += 7 * (self.unknowns % 6)

    def apply(self, values: Floats, diagonal: float = 1.0) -> None:
        """Clear their rows and columns of a matrix."""
        values.reshape(-1)[self._entries] = 0
        values.reshape(-1)[self._diagonal] = diagonal


class System:
    """Vectors are flat, six entries to a node. ``values`` is the latest matrix, not restrained.

    A symmetric ``Part`` moves in its symmetric class, except within ``in_class``.
    Contact may replace ``pattern`` and ``values`` whenever a tangent is formed. A state has the
    walls' batches, then as many more as hold the joints' history.
    """

    def __init__(
        self,
        structure: Structure | Part,
        *,
        finite: bool,
        elastic: bool = False,
        threads: int = 1,
    ) -> None:
        self._part = part = structure if isinstance(structure, Part) else Part(structure)
        self.structure = structure = part.structure
        self.finite, self.size = finite, structure.held.size
        self._options, self.joints = (finite, elastic, threads), part.joints(finite)
        self.has_contact = bool(self.joints and self.joints.contacts)
        self.steadying: dict[int, float] = {}
        """Springs on unknowns that only contact holds. They act in the tangent alone."""
        self.firm: set[int] = set()
        """Those of these unknowns that contact does not hold either."""
        self._couplings: list[Substitution] = [*distribute(structure)]
        self._couplings += [RigidBodies(structure)] if structure.bodies else []
        first, own = part.substitution(part.classes[0]), bool(part.whole.equations)
        self._ties = {p: part.substitution(p) if own else first for p in part.classes[1:]}
        self._parity = part.classes[0]
        self._ties[self._parity] = first
        self._inactive = {parity: self._idle(parity) for parity in part.classes}
        self._pairs = structure.corners[:, [0, 1, 1, 2, 2, 3, 3, 0, 0, 2, 1, 3]].reshape(-1, 2)
        # A node of no element can have a stiffness of its own: a spring's, or a loaded arm's.
        loose = np.flatnonzero(
            np.bincount(structure.corners.ravel(), minlength=self.size // 6) == 0
        )
        self._pairs = np.concatenate([self._pairs, np.column_stack([loose, loose])])
        self._restraints: dict[Parity, Restraint]
        self._lay_out(self.joints.pairs() if self.joints else self._pairs[:0])
        self._heating: Floats | None = None
        self._loaded = np.flatnonzero(structure.live.nodal), np.flatnonzero(structure.dead.nodal)

    def _lay_out(self, added: Ints) -> None:
        """Make a new matrix, with room for more pairs of nodes."""
        self._pairs = np.concatenate([self._pairs, added])
        structure, stages = self.structure, [self._pairs]
        for coupling in self._couplings:
            stages.append(coupling.couple(stages[-1]))
        ties = dict.fromkeys(each for each in self._ties.values() if each)
        coupled = np.concatenate([each.couple(stages[-1]) for each in ties] or stages[-1:])
        self.pattern = analyse(coupled, structure.mesh.nodes)
        for coupling, pairs in zip(self._couplings, stages, strict=False):
            coupling.prepare(self.pattern, pairs)
        self._unprepared, self._restraints = dict.fromkeys(ties, stages[-1]), {}
        self.batches = Batches(structure, self.pattern, *self._options)
        self.values = aligned_zeros(self.pattern.slots, 6, 6)
        self._select(self._parity)
        self._followers = Followers(structure, self.batches.slots, self.finite)
        if self.joints:
            self.joints.prepare(self.pattern, self.values)

    def _stages(self, parity: Parity) -> list[Substitution]:
        return [*self._couplings, *filter(None, [self._ties[parity]])]

    def _select(self, parity: Parity) -> None:
        if (ties := self._ties[parity]) and ties in self._unprepared:
            ties.prepare(self.pattern, self._unprepared.pop(ties))
        if parity not in self._restraints:
            self._restraints[parity] = Restraint(self.pattern, self._inactive[parity])
        self._parity, self._substitutions = parity, self._stages(parity)
        self.restraint = self._restraints[parity]
        if isinstance(self.joints, FoldedJoints):
            self.joints.class_signs = self._part.signs(parity)

    @property
    def classes_differ(self) -> bool:
        """Whether the classes of motion differ in more than their restraints."""
        joined = self.joints and self.joints.stiff
        return bool(self._part.mirrors and (joined or self._part.whole.equations))

    @contextmanager
    def deferring_contact(self) -> Iterator[None]:
        """Leave out contact that has never pressed. ``commit`` then raises if that was wrong."""
        if not (joints := self.joints) or not joints.contacts:
            yield
            return
        before, joints.deferring = joints.deferring, joints.apart and not self.steadying
        try:
            yield
        finally:
            joints.deferring = before

    @contextmanager
    def in_class(self, parity: Parity) -> Iterator[None]:
        """Make ``restraint``, ``expand`` and new tangents those of a class of motions."""
        before = self._parity
        self._select(parity)
        try:
            yield
        finally:
            self._select(before)

    def _idle(self, parity: Parity) -> Bools:
        """The unknowns that are held in a class, eliminated, or that no element feels."""
        structure, on_planes = self.structure, self._part.held(parity).ravel()
        held = structure.held.ravel() | on_planes
        if ties := self._ties[parity]:  # holding one of a set of tied unknowns holds them all
            held[ties.masters[on_planes[ties.slaves] & (ties.factors != 0)]] = True
        felt = np.zeros(self.size, dtype=bool)
        felt.reshape(-1, 6)[structure.corners] = True
        if self.joints:
            self.joints.feel(felt)
        loaded = ((structure.live.nodal != 0) | (structure.dead.nodal != 0)).ravel()
        loaded &= parity == self._part.classes[0]
        for substitution in self._stages(parity):
            for flag in (felt, loaded):
                flag[
                    substitution.masters[flag[substitution.slaves] & (substitution.factors != 0)]
                ] = 1
                flag[substitution.slaves] = False
        for unknown in np.flatnonzero(loaded & ~felt & ~held)[:1]:
            raise InputError(
                f"{structure.unknown_name(unknown)} is loaded, but no element or tie carries it"
            )
        return np.asarray(held | ~felt)

    def expand(self, vector: Floats) -> Floats:
        """Fill in the eliminated unknowns of a motion, in place."""
        for substitution in reversed(self._substitutions):
            substitution.expand(vector)
        return vector

    def condense(self, forces: Floats) -> Floats:
        """Hand the forces on eliminated unknowns to their masters, in place."""
        for substitution in self._substitutions:
            substitution.condense(forces)
        return forces

    def move(self, poses: Floats, step: Floats) -> Floats:
        """New poses, a step on from these. The step includes the eliminated unknowns."""
        moved = np.empty_like(poses)
        pose.advance(poses, step, self.finite, moved)
        self._follow(moved)
        return moved

    def _follow(self, poses: Floats) -> None:
        for substitution in reversed(self._substitutions) if self.finite else ():
            substitution.follow(poses)

    def displacements(self, poses: Floats) -> Floats:
        """Translations and rotation vectors, (nodes, 6)."""
        return pose.displacements(poses, finite=self.finite)

    def virgin_state(self) -> Floats:
        """The state before any load, with the hardening of the initial plastic strain."""
        return self._with_history(self.batches.virgin_state(), 0.0)

    def _with_history(self, walls: Floats, history: Floats | float) -> Floats:
        if not (self.joints and (size := self.joints.trial.size)):
            return walls
        state = aligned_zeros(len(walls) - (-size // walls[0].size), *walls.shape[1:])
        state[: len(walls)] = walls
        self.history(state)[:] = history
        return state

    def history(self, state: Floats) -> Floats:
        """The joints' part of a state."""
        return state[len(self.batches.trial) :].reshape(-1)[
            : self.joints.trial.size if self.joints else 0
        ]

    def restore(self, by_element: Floats, history: Floats | None) -> Floats:
        """The state in which an earlier path ended."""
        own = self.joints.trial.size if self.joints else 0
        if history is not None and own and len(history) not in (0, own):
            raise InputError("belongs to a model with other connectors or contacts", "start")
        return self._with_history(
            self.batches.arrange(by_element),
            history if history is not None and len(history) else 0.0,
        )

    def commit(self, before: Floats) -> Floats:
        """The state after the latest evaluation, which set out from ``before``."""
        if self.joints and self.joints.trial.size:
            self.joints.catch_up()
            walls = self.batches.trial if self.flowed() else before[: len(self.batches.trial)]
            return self._with_history(walls, self.joints.trial)
        return self.batches.trial.copy() if self.flowed() else before

    def carried(self) -> JointForces | None:
        """The forces of connectors and contacts in the latest evaluation."""
        return self.joints.carried() if self.joints else None

    @property
    def kinked(self) -> bool:
        """Whether a joint's stiffness may have jumped in the latest evaluation."""
        joints = self.joints
        return bool(joints and (joints.dissipation or (joints.touched and joints.pressing)))

    @property
    def touched(self) -> bool:
        """Whether any contact has carried a force so far. Until then it changes no step."""
        return bool(self.joints and self.joints.touched)

    def imposed_strain(self) -> Floats:
        """The stress-free strain (elements, layers, 3) that gives thermal and initial stresses."""
        return self.batches.imposed_strain()

    def impose(self, state: Floats, strain: Floats) -> Floats:
        """The state with a stress-free strain (elements, layers, 3) added at every Gauss point."""
        if not strain.any():
            return state
        added = state.copy()
        walls = added[: len(self.batches.trial)]
        walls[:, -1, 0] = 1
        walls[:, :-1, :3] += self.batches.arrange(np.tile(strain, (1, 4, 1)))
        return added

    def flowed(self) -> bool:
        """Whether any steel flowed in the latest evaluation."""
        return bool(self.batches.reports[:, at.SUMMARY, at.FLOW].any())

    def summary(self) -> Floats:
        """The rows MISES, PLASTIC, FLOW and DISSIPATION (4, elements) of the latest evaluation."""
        return self.batches.by_element(self.batches.reports[:, at.SUMMARY]).T

    def stresses(self) -> Floats:
        """The stresses (elements, 3, 3) of the latest evaluation."""
        return self.batches.by_element(self.batches.reports[:, :3, :3])

    def forces(self, loading: Loading, poses: Floats) -> Floats:
        """A loading's nodal forces in some pose."""
        if not self._followers:
            return loading.nodal.flatten()
        return (loading.nodal + self._followers.forces(loading, poses)).ravel()

    def load_rate(self, poses: Floats) -> Floats:
        """The rate of the residual by the load factor, in the poses of the latest tangent."""
        forces = self.forces(self.structure.live, poses)
        return forces if self._heating is None else forces + self._heating

    def balance(
        self,
        poses: Floats,
        state: Floats,
        live: float,
        dead: float = 1.0,
        *,
        frozen: bool = False,
        stiffness: int = 0,
    ) -> Balance:
        """Evaluate the elements from a committed state, under shares of the two loadings.

        ``stiffness`` says which parts of the tangent to put into ``values``.
        """
        if not np.isfinite(live):  # a wild iterate, whose temperatures would index no table
            raise SingularMatrix(0)
        structure, internal = self.structure, np.zeros(self.size)
        loadings = structure.live, structure.dead
        self._follow(poses)
        flags = stiffness | NONLINEAR * self.finite | FROZEN * frozen
        hotter = stiffness and self.batches.a_little_hotter(flags, poses, state, live, dead)
        self.batches.heat(live, dead)
        squares = self.batches.evaluate(flags, poses, state, internal, self.values)
        if isinstance(hotter, tuple):
            self._heating = (internal - hotter[1]) / hotter[0]
        parts = bool(stiffness & MATERIAL_STIFFNESS), bool(stiffness & STRESS_STIFFNESS)
        if self.joints and not self.joints.evaluate(
            poses, self.history(state), internal, frozen, *parts
        ):
            self._make_room(self.joints.touching_pairs())
            return self.balance(poses, state, live, dead, frozen=frozen, stiffness=stiffness)
        residual = np.negative(internal, out=internal)
        for share, loading, loaded in zip((live, dead), loadings, self._loaded, strict=True):
            if self._followers:
                residual += share * self.forces(loading, poses)
            else:
                residual[loaded] += share * loading.nodal.ravel()[loaded]
        if stiffness & STRESS_STIFFNESS:
            self._followers.add_stiffness(self.values, poses, live, dead)
        for substitution in self._substitutions:
            if stiffness & STRESS_STIFFNESS:
                substitution.add_stress_stiffness(residual, self.values, self.pattern.diagonal)
            if stiffness:
                substitution.transform(self.values)
            substitution.condense(residual)
        for unknown, spring in self.steadying.items() if stiffness & MATERIAL_STIFFNESS else ():
            self.values[self.pattern.diagonal[unknown // 6], unknown % 6, unknown % 6] += spring
        reactions = -residual[self.restraint.unknowns]
        residual[self.restraint.unknowns] = 0
        return Balance(residual, reactions, float(np.sqrt(squares)))

    def _make_room(self, pairs: Ints) -> None:
        slots = self.pattern.slots
        self._lay_out(pairs)
        if self.pattern.slots == slots:  # only a wild iterate touches what is not near
            raise SingularMatrix(6 * int(pairs[0, 0]) if len(pairs) else 0)

    def nodal_reactions(self, reactions: Floats) -> Floats:
        """The reactions of a ``Balance`` as (nodes, 6)."""
        full = np.zeros(self.size)
        full[self.restraint.unknowns] = reactions
        return full.reshape(-1, 6)

    @property
    def tangent(self) -> int:
        """The value of ``stiffness`` that asks for the whole tangent."""
        return MATERIAL_STIFFNESS | STRESS_STIFFNESS * self.finite
