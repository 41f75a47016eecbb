"""What every contact has: its points, their stiffness, and the report of their forces."""

from __future__ import annotations

import math

import numpy as np

from shellfe._arrays import Floats, Ints
from shellfe.elements import touch
from shellfe.errors import InputError
from shellfe.model.contacts import Contact
from shellfe.model.joints import anchors, skin
from shellfe.model.structure import Structure

PENALTY = 0.1  # the pressure for a unit of overlap, over E / the elements' size
_RAMP = 2e-3  # of the thickness: the overlap from which the stiffness is whole
TOUCHING = 1e-3  # of the thickness: a smaller gap at the start is none


class Touching:
    """The points of a contact's elements. ``points.report`` holds the latest evaluation."""

    def __init__(
        self, structure: Structure, contact: Contact, key: str, elements: Ints, dense: bool
    ) -> None:
        if not 0 <= contact.friction < math.inf:
            raise InputError("must not be negative", f"{key}.friction")
        if not 0 < contact.stiffness_scale < math.inf:
            raise InputError("must be positive", f"{key}.stiffness_scale")
        self.key = key
        self.structure, self.friction, self.elements = structure, float(contact.friction), elements
        self.samples = samples = skin.faces(structure, elements, dense)
        self.size = math.sqrt(np.median(anchors.normals_and_areas(structure)[1][elements]))
        self.thickness = float(structure.thickness[elements].min())
        self.ramp = _RAMP * self.thickness / contact.stiffness_scale
        modulus = anchors.wall_moduli(structure)[elements][samples.owners]
        count = len(samples.areas)
        self.points = touch.Points(
            samples.vertices.nodes,
            np.zeros((2, len(samples.vertices.nodes), 2, 3)),
            samples.corners,
            samples.weights,
            contact.stiffness_scale * PENALTY * modulus / self.size * samples.areas,
            np.zeros(count),
            np.zeros(count, bool),
            np.zeros((count, 5)),
        )
        self.point_nodes = samples.vertices.nodes[samples.corners]
        spread = samples.weights * np.c_[samples.areas] / 2
        self.node_areas = np.bincount(
            self.point_nodes.ravel(), spread.ravel(), len(structure.mesh.nodes)
        )
        shapes = (8,), (8, 3), (6, 48), (3, 3), (48, 48)
        self._touch = touch.Touch(np.zeros(8, np.int64), *(np.zeros(shape) for shape in shapes))
        self.reference: list[int] = []

    def _place(self, vertices: skin.Vertices, poses: Floats, placed: Floats) -> None:
        touch.place(self.structure.mesh.nodes, poses, vertices.nodes, vertices.arms, placed)

    def _relieve(self, gaps: Floats) -> None:
        """Count an overlap at the start, or the least gap, as touching."""
        self.points.relief[:] = np.where(gaps < TOUCHING * self.thickness, -gaps, 0)

    def _name(self, point: int) -> str:
        return self.structure.mesh.node_name(
            self.point_nodes[point, self.samples.weights[point].argmax()]
        )

    def _pairs(self, points: Ints, others: Ints) -> Ints:
        """Each node of some points with each of a row of other nodes."""
        point, corner = np.nonzero(self.samples.weights[points])
        count = len(self.node_areas)
        keys = np.unique(self.point_nodes[points[point], corner][:, None] * count + others[point])
        return np.column_stack(np.divmod(keys, count))

    def evaluate(self, job: touch.Job) -> bool:
        """Add the forces and any tangent. Says whether the matrix had room."""
        self.points.report[:] = 0
        self.points.report[:, touch.GAP] = np.inf
        return not np.isfinite(job.poses.sum() + job.motion.sum()) or self._evaluate(job)

    def _evaluate(self, job: touch.Job) -> bool:
        raise NotImplementedError

    def pressure(self) -> Floats:
        """At each node, in the latest evaluation."""
        pressing = np.flatnonzero(self.points.report[:, touch.NORMAL])
        shares = self.samples.weights[pressing] * self.points.report[pressing, touch.NORMAL, None]
        forces = np.bincount(
            self.point_nodes[pressing].ravel(), shares.ravel(), len(self.node_areas)
        )
        return np.asarray(forces / np.maximum(self.node_areas, 1e-300))

    def pairs(self) -> Ints:
        """The pairs of nodes that were coupled in the latest evaluation, or may soon be."""
        raise NotImplementedError
