"""Contact with a rigid plane, plate or cylinder: where it is, and which points are near it."""

from __future__ import annotations

import math

import numpy as np

from shellfe._arrays import Floats, Ints
from shellfe.elements import obstacle, touch
from shellfe.elements.poses import at_rest, turn
from shellfe.errors import InputError
from shellfe.model.checks import indices, vectors
from shellfe.model.contacts import Contact, Obstacle, RigidCylinder, RigidPlate
from shellfe.model.joints import anchors
from shellfe.model.joints.touching import PENALTY, Touching
from shellfe.model.structure import Structure

_END_ON = 20.0  # an edge that bears on an obstacle, over the stiffness in the plane of its element


def obstacle_frame(given: Obstacle, key: str) -> tuple[Floats, Floats, dict[str, float]]:
    """Its checked origin (1, 3), its axes as rows, and its radius, length and width."""
    names = {RigidPlate: ("center", "normal"), RigidCylinder: ("point", "axis")}.get(
        type(given), ("point", "normal")
    )
    origin = vectors(getattr(given, names[0]), 1, f"{key}.{names[0]}")
    axes = anchors.frames(anchors.unit(getattr(given, names[1]), 1, f"{key}.{names[1]}"))[0]
    sizes = {name: float(getattr(given, name, math.inf)) for name in ("radius", "length", "width")}
    for name, size in sizes.items():
        if not size > 0:
            raise InputError("must be positive", f"{key}.{name}")
    if isinstance(given, RigidPlate):
        across = np.cross(axes[0], vectors(given.along, 1, f"{key}.along"))
        if not across.any():
            raise InputError("must lie in the plate", f"{key}.along")
        axes[2] = across / np.linalg.norm(across)
        axes[1] = np.cross(axes[2], axes[0])
    return origin, axes, sizes


class AgainstObstacle(Touching):
    """Contact with a rigid plane, plate or cylinder."""

    def __init__(self, structure: Structure, contact: Contact, given: Obstacle, key: str) -> None:
        elements = anchors.chosen_elements(structure, contact.elements, f"{key}.elements")
        super().__init__(
            structure, contact, key, elements, isinstance(given, RigidPlate | RigidCylinder)
        )
        self.is_cylinder = isinstance(given, RigidCylinder)
        self._describe(given, f"{key}.against")
        rest = at_rest(len(self.node_areas))
        found = self._distances(rest, rest)
        gaps, samples = found[:, 0], self.samples
        allowed = structure.thickness[elements][samples.owners] * (1 + 1e-6) / 2
        if isinstance(given, RigidCylinder):
            allowed += min(self.size**2 / 8 / given.radius, given.radius / 4)  # a hole's chords
        self._behind = gaps < -allowed
        if self._behind.any():
            crossing = np.isin(samples.owners, samples.owners[~self._behind]) & self._behind
            if crossing.any() or self._behind.all() or not isinstance(given, RigidPlate):
                name = self._name(int(np.argmax(crossing if crossing.any() else self._behind)))
                raise InputError(
                    f"the wall near {name} starts inside or behind the obstacle; "
                    "move it to the wall's face, or turn its normal",
                    key,
                )
        self._relieve(gaps)
        end_on = samples.on_edge & (
            np.abs(np.einsum("ni,ni->n", found[:, 1:], samples.outward)) < 0.5
        )
        self.points.stiffness[end_on] *= max(1.0, _END_ON / PENALTY * self.thickness / self.size)
        self._watched = np.array([*self.reference, *np.unique(structure.corners[elements])])
        self._searched: Floats | None = None
        self._chosen: Ints = np.zeros(0, np.int64)

    def _describe(self, given: Obstacle, key: str) -> None:
        origin, axes, sizes = obstacle_frame(given, key)
        nodes = self.structure.mesh.nodes
        if given.reference is not None:
            self.reference = [int(indices(given.reference, len(nodes), f"{key}.reference")[0])]
        self._frame = np.vstack([axes, origin, nodes[self.reference] if self.reference else origin])
        self._lever = float(np.linalg.norm(nodes - self._frame[4], axis=1).max())
        radius = sizes["radius"] if isinstance(given, RigidCylinder) else 0.0
        halves = sizes["length"] / 2, sizes["width"] / 2
        frames = self._frame.copy(), self._frame.copy()
        self._shape = obstacle.Shape(
            *frames, [*self.reference, -1][0], radius, *halves, self.size / 2
        )
        self._before: Floats | None = None

    def _frame_in(self, poses: Floats) -> Floats:
        frame = self._frame.copy()
        if self.reference:
            pose = poses[self.reference]
            frame[3] -= frame[4]
            frame[:4] += turn(pose, frame[:4])
            frame[4] += pose[0, :3]
            frame[3] += frame[4]
        return frame

    def _move(self, poses: Floats, before: Floats) -> None:
        self._place(self.samples.vertices, poses, self.points.placed[0])
        self._shape.frame[:] = self._frame_in(poses)
        if self.is_cylinder and (self._before is None or not np.array_equal(before, self._before)):
            self._place(self.samples.vertices, before, self.points.placed[1])
            self._shape.committed[:], self._before = self._frame_in(before), before.copy()

    def _distances(self, poses: Floats, before: Floats) -> Floats:
        self._move(poses, before)
        found = np.empty((len(self.samples.areas), 4))
        obstacle.distances(self.points, self._shape, found)
        return found

    def slipped_past(self, before: Floats, poses: Floats) -> bool:
        """Whether a cylinder went through a wall between its points, on the way to some poses."""
        corners, ends = self.structure.corners[self.elements], []
        for own in (before, poses):
            frame = self._frame_in(own)
            places = self.structure.mesh.nodes[corners] + own[corners, :3] - frame[3]
            ends.append(places @ (frame[1] + 1j * frame[2]))
        # The four corners of what each edge has swept wind once round an axis that it has crossed.
        swept = np.array([*ends, *np.roll(ends[::-1], 1, axis=2)])
        winding = np.angle(swept * np.roll(swept, 1, axis=0).conj()).sum(axis=0)
        return bool((np.abs(winding) > math.pi).any())

    def _evaluate(self, job: touch.Job) -> bool:
        own = job.poses[self._watched]
        change = None if self._searched is None else np.abs(own - self._searched)
        if job.small:
            self._move(job.poses, job.poses)
            self._searched, self._chosen = None, np.flatnonzero(~self._behind)
        elif (
            change is None
            or 4 * change[:, :3].max() + 4 * self._lever * change[: len(self.reference), 3:].sum()
            > self.size
        ):
            gaps = self._distances(job.poses, job.before)[:, 0]
            near = gaps < self.size + 2 * self.structure.thickness.max()
            self._searched, self._chosen = own, np.flatnonzero(near & ~self._behind)
        elif len(self._chosen):
            self._move(job.poses, job.before)
        return obstacle.evaluate(self.points, self._chosen, self._shape, job, self._touch)

    def pairs(self) -> Ints:
        near = np.flatnonzero(self.points.report[:, touch.GAP] < self.size / 2 + self.thickness)
        near = np.union1d(near, np.flatnonzero(self.points.closed))
        return self._pairs(near, np.tile(np.array(self.reference, np.int64), (len(near), 1)))
