"""A structure's connectors and contacts together: their forces, tangent and history."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe.elements import touch
from shellfe.elements.carried import MIRRORED, Blocks
from shellfe.elements.layout import POSE
from shellfe.elements.poses import at_rest, displacements
from shellfe.linalg.pattern import Pattern
from shellfe.model.connectors import Fastener, JointForces, Spring
from shellfe.model.constraints import KinematicCoupling, SurfaceTie
from shellfe.model.contacts import Contact, Obstacle
from shellfe.model.joints import links
from shellfe.model.joints.against_obstacle import AgainstObstacle
from shellfe.model.joints.against_wall import AgainstWall
from shellfe.model.joints.connected import Connected
from shellfe.model.joints.touching import Touching
from shellfe.model.structure import Structure


class FirstTouch(Exception):
    """Poses that were found without contact make it press."""


class Joints:
    """``trial`` is the history after the latest evaluation; it is all zero before any load.

    ``closed`` marks the points of contact that have their whole stiffness in the poses ``resting``,
    where they touch without pressing yet. Once ``linearised``, those points are springs, no others
    act, and connectors keep their first stiffness. ``touched`` says whether any has ever pressed.
    While ``deferring``, an evaluation leaves contact to ``catch_up``. By symmetry, nothing touches
    unless it does so at the ``typical`` nodes.
    """

    def __init__(self, structure: Structure, finite: bool, typical: Bools | None = None) -> None:
        self._finite, self._rest = finite, at_rest(len(structure.mesh.nodes))
        reported, hidden = [], []
        self.contacts: list[Touching] = []
        for key, item in structure.joints:
            if isinstance(item, Spring | Fastener):
                reported.append(links.of_joint(structure, item, key))
            elif isinstance(item, SurfaceTie | KinematicCoupling):
                hidden.append(links.of_joint(structure, item, key))
            elif isinstance(item, Contact) and isinstance(item.against, Obstacle):
                self.contacts.append(AgainstObstacle(structure, item, item.against, key))
            elif isinstance(item, Contact):
                self.contacts.append(AgainstWall(structure, item, key, typical))
        self.cylinders = [
            each for each in self.contacts if isinstance(each, AgainstObstacle) and each.is_cylinder
        ]
        groups = reported + hidden
        self._connected = Connected(structure.mesh.nodes, groups) if groups else None
        self._source = np.repeat(np.arange(len(reported)), [len(each.axes) for each in reported])
        sizes = [self._connected.history_size if self._connected else 0]
        sizes += [self._rest.size * bool(self.contacts)]
        sizes += [3 * len(each.points.relief) * bool(each.friction) for each in self.contacts]
        self.trial: Floats = np.zeros(sum(sizes))
        self._parts = np.split(self.trial, np.cumsum(sizes)[:-1])
        self.closed: list[Bools] = [each.points.closed.copy() for each in self.contacts]
        self.resting: Floats | None = None
        self.linearised, self.touched, self.dissipation = False, False, 0.0
        self._before = self._rest
        self.deferring = False
        self._deferred: tuple[Floats, Floats, bool] | None = None

    def pairs(self) -> Ints:
        """The pairs of nodes that connectors couple."""
        return self._connected.pairs() if self._connected else np.zeros((0, 2), np.int64)

    def touching_pairs(self) -> Ints:
        """Those that contact coupled in the latest evaluation, or may soon."""
        return np.concatenate([each.pairs() for each in self.contacts])

    def feel(self, felt: Bools) -> None:
        """Mark the unknowns that can get stiffness from a joint."""
        if self._connected:
            felt[self._connected.felt()] = True
        for each in self.contacts:
            felt.reshape(-1, 6)[each.reference] = True

    def prepare(self, pattern: Pattern, values: Floats) -> None:
        """Take note of the matrix to add to."""
        apart = pattern.rows != pattern.columns
        rows = np.append(pattern.rows, pattern.columns[apart]).astype(np.int64)
        columns = np.append(pattern.columns, pattern.rows[apart]).astype(np.int64)
        slots = np.append(np.arange(pattern.slots), np.full(apart.sum(), MIRRORED))
        order = np.argsort(rows * len(self._rest) + columns)
        starts = np.append(0, np.cumsum(np.bincount(rows)))
        self._blocks = Blocks(starts, columns[order], slots[order], values)

    def evaluate(
        self,
        poses: Floats,
        history: Floats,
        forces: Floats,
        frozen: bool,
        material: bool,
        stress: bool,
    ) -> bool:
        """Add the internal forces and those parts of the tangent. Says whether it had room."""
        self._deferred = (poses, history, frozen) if self.deferring else None
        if self._without_contact and not self._connected:
            return True
        resting = self.linearised or (
            self.resting is not None and np.array_equal(poses, self.resting)
        )
        return self._evaluate(poses, history, forces, (resting, frozen, material, stress))

    @property
    def _without_contact(self) -> bool:
        return self.deferring or not self.contacts or (self.linearised and self.apart)

    def catch_up(self) -> None:
        """Complete the latest evaluation. Raises ``FirstTouch`` if it should not have deferred."""
        if self._deferred:
            (poses, history, frozen), deferring = self._deferred, self.deferring
            self.deferring = False
            self.evaluate(poses, history, np.zeros(6 * len(poses)), frozen, False, False)
            self.deferring = deferring
            if self.touched:
                raise FirstTouch

    def _evaluate(
        self, poses: Floats, history: Floats, forces: Floats, flags: tuple[bool, bool, bool, bool]
    ) -> bool:
        resting, frozen, material, stress = flags
        self.trial[:] = history
        slips, committed, *grips = self._parts
        if self._connected:
            how = self._finite, frozen, self.linearised, material, stress
            self.dissipation = self._connected.evaluate(how, poses, slips, forces, self._blocks)
        if self._without_contact:
            return True
        self._before = self._rest + committed.reshape(-1, POSE)
        np.subtract(poses, self._rest, out=committed.reshape(-1, POSE))
        motion = np.zeros((0, 6)) if self._finite else displacements(poses, finite=False)
        job = self._job(poses, motion, forces)._replace(material=material, stress=stress)
        room = True
        for each, closed, grip in zip(self.contacts, self.closed, grips, strict=True):
            each.points.closed[:] = closed & resting
            both = np.zeros((2, len(grip) // 3, 3))
            both[0] = grip.reshape(-1, 3)
            room &= each.evaluate(job._replace(friction=each.friction, ramp=each.ramp, grips=both))
            grip[:] = both[1].ravel()
        self.touched = self.touched or self.pressing
        return room

    def _job(self, poses: Floats, motion: Floats, forces: Floats) -> touch.Job:
        base, grips = poses if self._finite else self._rest, np.zeros((2, 0, 3))
        flags = not self._finite, self.linearised, False, False
        return touch.Job(*flags, 0.0, 1.0, base, self._before, motion, grips, forces, self._blocks)

    def gaps(self) -> list[Floats]:
        """Of each contact's points in the latest evaluation; infinite where they are wide."""
        return [each.points.report[:, touch.GAP].copy() for each in self.contacts]

    def gap_rates(self, poses: Floats, motion: Floats) -> list[Floats]:
        """How a small motion changes the gaps."""
        job = self._job(poses, motion.reshape(-1, 6), np.zeros(motion.size))
        for each in self.contacts:
            each.evaluate(job._replace(small=True, fixed=True))
        return self.gaps()

    def slipped_past(self, before: Floats, poses: Floats) -> list[str]:
        """The keys of the contacts whose cylinder went through a wall between two poses."""
        return [each.key for each in self.cylinders if each.slipped_past(before, poses)]

    @property
    def pressing(self) -> bool:
        """Whether any contact carried a force in the latest evaluation."""
        return any(each.points.report[:, touch.NORMAL].any() for each in self.contacts)

    @property
    def apart(self) -> bool:
        """Whether no contact has pressed so far, or is about to."""
        return not (self.touched or any(points.any() for points in self.closed))

    @property
    def stiff(self) -> bool:
        """Whether a joint may add to the tangent."""
        return bool(self._connected) or not self.apart

    @property
    def nonlinear(self) -> bool:
        """Whether the joints' forces may be out of proportion to a small motion."""
        return bool(self.trial.size) and not self.linearised

    def carried(self) -> JointForces | None:
        """The forces of the latest evaluation."""
        if not (len(self._source) or self.contacts):
            return None
        none = np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0)
        forces, slips, usage = (
            self._connected.carried(len(self._source)) if self._connected else none
        )
        totals = np.array(
            [each.points.report[:, touch.FORCE :].sum(axis=0) for each in self.contacts]
        ).reshape(-1, 4)
        pressure = sum((each.pressure() for each in self.contacts), np.zeros(len(self._rest)))
        return JointForces(
            self._source,
            forces,
            slips,
            usage,
            totals[:, :3],
            totals[:, 3],
            pressure.astype(np.float32),
        )


def untangled(structure: Structure) -> Structure:
    """The structure with rigid bodies only for nodes that can simply be eliminated.

    A kinematic coupling of whole nodes is a rigid body. A body's node that is also held, tied or in
    another body is kinematically coupled, which eliminates nothing.
    """
    bodies, joints = list(structure.bodies), []
    for key, item in structure.joints:
        if isinstance(item, KinematicCoupling) and (body := links.as_body(structure, item, key)):
            bodies.append(body)
        else:
            joints.append((key, item))
    if not bodies:
        return structure
    taken = structure.held.copy()
    taken[[reference for reference, _, _ in bodies]] = True
    for unknowns in (*structure.ties, *(unknowns for unknowns, _ in structure.equations)):
        taken.reshape(-1)[unknowns] = True
    plain = []
    for reference, nodes, rotations in bodies:
        tangled = taken[nodes, : 6 if rotations else 3].any(axis=1)
        taken[nodes] = True
        if tangled.any():
            directions = "ux uy uz" + " rx ry rz" * rotations
            joints.append(("constraints", KinematicCoupling(reference, nodes[tangled], directions)))
        if not tangled.all():
            plain.append((reference, nodes[~tangled], rotations))
    return replace(structure, bodies=tuple(plain), joints=tuple(joints))


def along_path(steps: list[JointForces | None]) -> JointForces | None:
    """The forces of all steps, as one."""
    if steps[0] is None:
        return None
    names = [name for name in vars(steps[0]) if name != "source"]
    return replace(steps[0], **{n: np.array([getattr(step, n) for step in steps]) for n in names})
