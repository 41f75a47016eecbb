"""Contact of walls with each other, and the search for the facets that each point may meet."""

from __future__ import annotations

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe.elements import facets, facing, touch
from shellfe.elements.poses import at_rest
from shellfe.errors import InputError
from shellfe.model.contacts import Contact, Obstacle
from shellfe.model.joints import anchors, skin
from shellfe.model.joints.touching import TOUCHING, Touching
from shellfe.model.structure import Structure

_MARGIN = 0.15  # of the elements' size: how far nodes move before the next search


class WallsOverlap(InputError):
    """Two walls in contact start with their mid-surfaces together or crossed."""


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
        pairs, ways = self._neighbours(TOUCHING * self.thickness)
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
