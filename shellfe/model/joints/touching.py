"""One contact of a structure: its points, the search for what they meet, and its forces."""

from __future__ import annotations

import math

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe.elements import facets, facing, obstacle, touch
from shellfe.elements.poses import at_rest, turn
from shellfe.errors import InputError
from shellfe.model.checks import indices, vectors
from shellfe.model.contacts import Contact, Obstacle, RigidCylinder, RigidPlate
from shellfe.model.joints import anchors, skin
from shellfe.model.structure import Structure

_PENALTY = 0.1  # the pressure for a unit of overlap, over E / the elements' size
_END_ON = 20.0  # an edge that bears on an obstacle, over the stiffness in the plane of its element
_RAMP = 2e-3  # of the thickness: the overlap from which the stiffness is whole
_TOUCHING = 1e-3  # of the thickness: a smaller gap at the start is none
_MARGIN = 0.15  # of the elements' size: how far nodes move before the next search


class WallsOverlap(InputError):
    """Two walls in contact start with their mid-surfaces together or crossed."""


class Touching:
    """The points of a contact's elements. ``points.report`` holds the latest evaluation."""

    def __init__(
        self, structure: Structure, contact: Contact, key: str, elements: Ints, dense: bool
    ) -> None:
        if not 0 <= contact.friction < math.inf:
            raise InputError("must not be negative", f"{key}.friction")
        if not 0 < contact.stiffness_scale < math.inf:
            raise InputError("must be positive", f"{key}.stiffness_scale")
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
            contact.stiffness_scale * _PENALTY * modulus / self.size * samples.areas,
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
        self.points.relief[:] = np.where(gaps < _TOUCHING * self.thickness, -gaps, 0)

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
        self._describe(given, f"{key}.against")
        found = self._distances(at_rest(len(self.node_areas)))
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
        self.points.stiffness[end_on] *= max(1.0, _END_ON / _PENALTY * self.thickness / self.size)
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
        self._shape = obstacle.Shape(
            self._frame.copy(), [*self.reference, -1][0], radius, *halves, self.size / 2
        )

    def _move(self, poses: Floats) -> None:
        self._place(self.samples.vertices, poses, self.points.placed[0])
        if self.reference:
            frame, pose = self._shape.frame, poses[self.reference]
            frame[:] = self._frame
            frame[:4] += turn(pose, np.vstack([frame[:3], frame[3] - frame[4]]))
            frame[3:] += pose[:, :3]

    def _distances(self, poses: Floats) -> Floats:
        self._move(poses)
        found = np.empty((len(self.samples.areas), 4))
        obstacle.distances(self.points, self._shape, found)
        return found

    def _evaluate(self, job: touch.Job) -> bool:
        own = job.poses[self._watched]
        change = None if self._searched is None else np.abs(own - self._searched)
        if job.small:
            self._move(job.poses)
            self._searched, self._chosen = None, np.flatnonzero(~self._behind)
        elif (
            change is None
            or 4 * change[:, :3].max() + 4 * self._lever * change[: len(self.reference), 3:].sum()
            > self.size
        ):
            near = self._distances(job.poses)[:, 0] < self.size + 2 * self.structure.thickness.max()
            self._searched, self._chosen = own, np.flatnonzero(near & ~self._behind)
        elif len(self._chosen):
            self._move(job.poses)
        return obstacle.evaluate(self.points, self._chosen, self._shape, job, self._touch)

    def pairs(self) -> Ints:
        near = np.flatnonzero(self.points.report[:, touch.GAP] < self.size / 2 + self.thickness)
        near = np.union1d(near, np.flatnonzero(self.points.closed))
        return self._pairs(near, np.tile(np.array(self.reference, np.int64), (len(near), 1)))


def _leaves(centres: Floats) -> Ints:
    """Elements in the order of a binary tree that halves them along their longest way.

    The tree is full: -1 stands for a leaf that is not needed.
    """
    from scipy.spatial import KDTree

    counts = np.array([len(centres)])
    while counts.max() > 1:
        counts = np.column_stack([counts // 2, counts - counts // 2]).ravel()
    # Equal coordinates would go to one side together, and the halves would not be halves.
    untied = centres + 1e-6 * np.ptp(centres) * np.c_[np.linspace(0, 1, len(centres))]
    order = np.full(len(counts), -1)
    order[counts == 1] = KDTree(untied, leafsize=1).indices
    return order


def _matching(structure: Structure, elements: Ints, others: Ints) -> bool:
    """Whether the nodes that face the other wall face its nodes, so that they alone are enough."""
    nodes = np.unique(structure.corners[elements])
    points = structure.mesh.nodes[nodes[:: max(len(nodes) // 300, 1) | 1]]
    feet = anchors.nearest(structure, points, others)
    apart = np.linalg.norm(points - feet.positions, axis=1)
    near = apart <= 1.5 * apart.min() + structure.thickness[elements].max() / 2
    return bool((feet.weights[near].max(axis=1) > 0.9).mean() > 0.95)


class AgainstWall(Touching):
    """Contact with other elements, or among the same ones.

    Until a point comes close, only the elements at the ``typical`` nodes look for what they meet.
    """

    def __init__(
        self, structure: Structure, contact: Contact, key: str, typical: Bools | None
    ) -> None:
        elements = anchors.chosen_elements(structure, contact.elements, f"{key}.elements")
        others, dense = elements, False
        if contact.against is not None and not isinstance(contact.against, Obstacle):
            others = anchors.chosen_elements(structure, contact.against, f"{key}.against")
            dense = not _matching(structure, elements, others)
        super().__init__(structure, contact, key, elements, dense)
        self._others, self._far = others, False
        self._middle, shares = skin.middle(structure, others)
        self._corners = structure.corners[elements], structure.corners[others]
        self._leaves = _leaves(structure.mesh.nodes[self._corners[1]].mean(axis=1))
        self._margin = _MARGIN * self.size
        reach = structure.walls.thickness.max(axis=1) * (0.51 + np.abs(structure.walls.offset))
        self._padding = reach[elements] + self._margin, reach[others] + self._margin
        self._wall = facing.Wall(
            self._middle.nodes,
            np.zeros((2, len(self._middle.nodes), 2, 3)),
            self._middle.corners,
            structure.thickness[others] / 2,
            shares,
            np.zeros((2, len(others), 5, 3)),
            np.searchsorted(self.samples.owners, np.arange(len(elements) + 1)),
            np.zeros(len(elements) + 1, np.int64),
            np.zeros(0, np.int64),
        )
        self._terms = facing.Terms(
            np.zeros((facing.MOST_TERMS, 4), np.int64), np.zeros((facing.MOST_TERMS, 3, 3))
        )
        self._searched = np.full((2, len(self.node_areas), 3), np.inf)
        self._before: Floats = np.zeros(0)
        self._facets = np.zeros(0, np.int64)
        self._passed_over = None if typical is None else ~typical[self._corners[0]].any(axis=1)
        self._start(key)

    def _start(self, key: str) -> None:
        rest = at_rest(len(self.node_areas))
        self._move(rest, rest, rest[:, :3])
        pairs, ways = self._neighbours(_TOUCHING * self.thickness)
        if len(pairs) and self._passed_over is not None:
            self._look_everywhere()
            self._start(key)
            return
        (point, facet), distance = pairs.T, np.linalg.norm(ways, axis=1)
        gaps = np.full(len(self.samples.areas), np.inf)
        np.minimum.at(gaps, point, distance - self._wall.radii[facet])
        self._relieve(gaps)
        outward, normals = self.samples.outward[point], self._wall.bounds[0, facet, facets.NORMAL]
        through = np.einsum("ni,ni->n", ways, outward) >= 0.99 * distance - 1e-9 * self.thickness
        through &= np.abs(np.einsum("ni,ni->n", normals, outward)) > 0.99
        for found in point[through & ~self.samples.on_edge[point]][:1]:
            raise WallsOverlap(
                f"the walls overlap near {self._name(found)}: they touch at their faces, "
                "so their mid-surfaces must be half their two thicknesses apart",
                key,
            )

    def _look_everywhere(self) -> None:
        self._passed_over, self._searched = None, np.full_like(self._searched, np.inf)

    def _search(self, ends: Floats) -> None:
        wall, self._searched = self._wall, ends
        boxes = [np.empty((len(corners), 2, 6)) for corners in self._corners]
        for corners, padding, own in zip(self._corners, self._padding, boxes, strict=True):
            facets.box(ends + self.structure.mesh.nodes, corners, padding, own)
        if self._passed_over is not None:
            boxes[0][self._passed_over] = -1e100
        tree = np.full((2 * len(self._leaves), 2, 6), -1e100)
        tree[len(self._leaves) :][self._leaves >= 0] = boxes[1][self._leaves[self._leaves >= 0]]
        found, count = np.zeros(0, np.int64), 2 * len(wall.near) + 16 * len(boxes[0])
        while count > len(found):
            found = np.zeros(count, np.int64)
            count = facets.search(
                boxes[0], self._corners[0], tree, self._leaves, self._corners[1], wall.starts, found
            )
        self._wall = wall._replace(near=found[:count])
        self._facets = np.flatnonzero(np.bincount(found[:count]))
        self._before = np.zeros(0)

    def _move(self, poses: Floats, before: Floats, goal: Floats) -> None:
        """Place the surfaces, and make sure of the facets met on the way from before to a goal."""
        ends = before[:, :3], goal
        if not all(
            any(np.abs(end - old).max() < self._margin for old in self._searched[::-1])
            for end in ends
        ):
            self._search(np.stack(ends))
        for when, own in enumerate((poses, before) if len(self._facets) else ()):
            if not when or not np.array_equal(before, self._before):
                self._place(self.samples.vertices, own, self.points.placed[when])
                self._place(self._middle, own, self._wall.placed[when])
                facets.bound(
                    self._wall.placed[when],
                    self._wall.facets,
                    self._facets,
                    self._wall.bounds[when],
                )
        self._before = before

    def _neighbours(self, margin: float) -> tuple[Ints, Floats]:
        pairs, count = np.zeros((0, 2), np.int64), 4 * len(self.samples.areas)
        while count > len(pairs):
            pairs, ways = np.zeros((count, 2), np.int64), np.zeros((count, 3))
            count = facing.neighbours(self.points, self._wall, margin, pairs, ways)
        return pairs[:count], ways[:count]

    def _evaluate(self, job: touch.Job) -> bool:
        goal = (
            job.poses[:, :3] + job.motion[:, :3]
            if job.small and not job.fixed
            else job.poses[:, :3]
        )
        self._move(job.poses, job.poses if job.small else job.before, goal)
        self._far = job.small
        if self._passed_over is not None:
            glance = job._replace(material=False, stress=False, forces=np.zeros(len(job.forces)))
            facing.evaluate(self.points, self._wall, glance, self._terms, self._touch)
            if self.points.report[:, touch.GAP].min() > job.ramp:
                return True
            self._look_everywhere()
            return self.evaluate(job)
        return facing.evaluate(self.points, self._wall, job, self._terms, self._touch)

    def pairs(self) -> Ints:
        pairs = self._neighbours(self.thickness / 2 + self._margin)[0]
        if self._far:  # a small motion may have closed any gap
            wall, closed = (
                self._wall,
                np.flatnonzero(self.points.report[:, touch.GAP] < self.thickness),
            )
            closed = (
                np.setdiff1d(closed, pairs[:, 0]) if self.elements is not self._others else closed
            )
            rows = [
                (p, f)
                for p, e in zip(closed, self.samples.owners[closed], strict=True)
                for f in wall.near[wall.starts[e] : wall.starts[e + 1]]
            ]
            pairs = np.vstack([pairs, np.array(rows, np.int64).reshape(-1, 2)])
        return self._pairs(pairs[:, 0], self._corners[1][pairs[:, 1]])


def touching(structure: Structure, contact: Contact, key: str, typical: Bools | None) -> Touching:
    """A contact, checked and ready to evaluate."""
    if isinstance(contact.against, Obstacle):
        return AgainstObstacle(structure, contact, contact.against, key)
    return AgainstWall(structure, contact, key, typical)
