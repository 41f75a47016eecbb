"""Whether every connector, contact and coupling has its image in a mirror.

Each is turned into a row of numbers, scaled so that rows that differ by less than 1 are alike. The
rows must be the same as those of the images, as many times each.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shellfe._arrays import Floats, Ints
from shellfe.elements import connector
from shellfe.model.checks import indices, vectors
from shellfe.model.connectors import Fastener, LoadSlip, Spring
from shellfe.model.constraints import KinematicCoupling
from shellfe.model.contacts import Contact, Obstacle, RigidCylinder
from shellfe.model.joints import anchors, links
from shellfe.model.joints.against_obstacle import obstacle_frame
from shellfe.model.mirror import EXACT, Mirror
from shellfe.model.structure import Structure

_MESHED = 1e-3
"""How far what the mesh adds to a connector may differ from its image. On the edge between two
elements, either may lend its normal."""

_GIVEN = "stiffness", "strength", "axial_stiffness", "axial_strength", "tilting", "twisting"


class _View(NamedTuple):
    """What becomes of the six unknowns, of the origin, and of each node and element."""

    signs: Floats
    shift: Floats
    nodes: Ints
    elements: Ints


def _sizes(values: ArrayLike) -> Floats:
    """Numbers from zero to infinity, so that their differences are relative."""
    return np.asarray(np.log(np.clip(np.asarray(values, dtype=np.float64), 1e-200, 1e200)))


def _lines(directions: Floats) -> Floats:
    """Directions (n, 3) without their sense."""
    return (directions[:, :, None] * directions[:, None]).reshape(-1, 9)


def _same_rows(rows: list[Floats], images: list[Floats]) -> bool:
    if not rows:
        return True
    from scipy.spatial import KDTree

    own, other = np.vstack(rows), np.vstack(images)
    if not np.isfinite(own).all():
        return False
    tree = KDTree(own)
    counts = (
        tree.query_ball_point(each, 1.0, p=np.inf, return_length=True) for each in (own, other)
    )
    return np.array_equal(*counts)


class JointImages:
    """Compares a structure's joints with their images. Its bodies must have been untangled."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._length = EXACT * float(np.ptp(structure.mesh.nodes, axis=0).max())
        self._marks = np.random.default_rng(0).random((len(structure.mesh.nodes), 3))
        self._labels: dict[object, int] = {}

    def hold(self, mirror: Mirror) -> bool:
        """Whether they are symmetric. Surface ties and distributing couplings count as not."""
        joints = self._structure.joints
        if not all(
            isinstance(j, Spring | Fastener | KinematicCoupling | Contact) for _, j in joints
        ):
            return False
        same = _View(np.ones(6), np.zeros(3), np.sort(mirror.nodes), np.sort(mirror.elements))
        shift = 2 * mirror.at * np.eye(3)[mirror.axis]
        image = _View(mirror.signs, shift, mirror.nodes, mirror.elements)
        return all(
            _same_rows(list(rows(same)), list(rows(image)))
            for rows in (self._contacts, self._connectors)
        )

    def _label(self, thing: object) -> float:
        return 10.0 * self._labels.setdefault(thing, len(self._labels))

    def _place(self, view: _View, points: Floats) -> Floats:
        return (points * view.signs[:3] + view.shift) / self._length

    @cached_property
    def _links(self) -> list[tuple[object, links.Links]]:
        structure = self._structure
        return [
            (item, links.of_joint(structure, item, key))
            for key, item in structure.joints
            if isinstance(item, Spring | Fastener | KinematicCoupling)
        ]

    def _given(self, item: object, count: int) -> Floats:
        """The stiffnesses, strengths and curves as described."""
        columns: list[Floats | float] = []
        for name in _GIVEN:
            value = getattr(item, name, 0.0)
            if isinstance(value, LoadSlip):
                curve = *np.ravel(value.slips).tolist(), *np.ravel(value.forces).tolist()
                columns += [self._label((name, value.elastic, curve)), 0.0]
            else:
                columns += [-10.0, _sizes(value) / EXACT]
        return np.column_stack([np.broadcast_to(column, count) for column in columns])

    def _connectors(self, view: _View) -> Iterator[Floats]:
        flips = view.signs
        for item, own in self._links:
            count, diameter = len(own.axes), getattr(item, "diameter", 0.0)
            kind = type(item), own.carrier, own.first is None, diameter
            columns = [np.full((count, 1), self._label(kind)), self._given(item, count)]
            # A fastener acts where the mesh puts it. The place that was asked for must be exact.
            asked = vectors(item.positions, count, "") if isinstance(item, Fastener) else None
            reach = 1.0 if asked is None else self._length / (_MESHED * diameter)
            for end in (own.first or own.second, own.second):
                marks = np.einsum("na,nak->nk", end.weights, self._marks[view.nodes[end.nodes]])
                columns += [self._place(view, end.positions) * reach, marks / _MESHED]
            columns.append(self._place(view, own.second.positions if asked is None else asked))
            columns.append(_sizes(own.stiffness) / _MESHED)
            first, second = (own.axes[:, k] * flips[:3] for k in (0, 1))
            columns.append(_lines(first) / (EXACT if asked is None else _MESHED))
            columns.append(_lines(second) * isinstance(item, KinematicCoupling) / EXACT)
            columns.append(own.axes[:, 0] * _sense(item, own, flips) / EXACT)
            yield np.hstack(columns)

    def _elements(self, view: _View, given: ArrayLike | None, key: str) -> bytes:
        chosen: Ints = anchors.chosen_elements(self._structure, given, key)
        return np.sort(view.elements[chosen]).tobytes()

    def _contacts(self, view: _View) -> Iterator[Floats]:
        for key, item in self._structure.joints:
            if not isinstance(item, Contact):
                continue
            against, other = item.against, None
            shape: Floats = np.zeros(26)
            if isinstance(against, Obstacle):
                shape = self._obstacle(view, against, f"{key}.against")
                if against.reference is not None:
                    node = indices(against.reference, len(view.nodes), f"{key}.against.reference")
                    other = view.nodes[node].tobytes()
            elif against is not None:
                other = self._elements(view, against, f"{key}.against")
            own = self._elements(view, item.elements, f"{key}.elements")
            kind = type(against) if isinstance(against, Obstacle) else None
            yield np.append(
                shape, self._label((kind, own, other, item.friction, item.stiffness_scale))
            )

    def _obstacle(self, view: _View, given: Obstacle, key: str) -> Floats:
        """Its axes, sizes and place, less whatever makes no difference to an endless one."""
        flips = view.signs[:3]
        origin, axes, named = obstacle_frame(given, key)
        origin, axes = self._place(view, origin[0]), axes * flips
        sizes = np.array([named["length"], named["width"]])
        if isinstance(given, RigidCylinder):
            bounded, sizes = np.array([False, True, True]), np.full(2, named["radius"])
            normal, lines = np.zeros(3), _lines(axes[[0, 0]])
        else:
            bounded = np.append(True, np.isfinite(sizes))
            normal, lines = axes[0], _lines(axes[1:] * np.c_[bounded[1:]])
        place = (axes @ origin * bounded) @ axes
        return np.concatenate(
            [place, np.concatenate([normal, lines.ravel(), _sizes(sizes)]) / EXACT]
        )


def _sense(item: object, own: links.Links, signs: Floats) -> Floats:
    """The signs for the direction of a spring whose curve differs in its two senses, else zeros."""
    if not isinstance(item, Spring) or own.carrier == connector.LINE:
        return np.zeros(3)
    one_sided = isinstance(item.stiffness, LoadSlip) and np.asarray(item.stiffness.slips).min() < 0
    return (signs[3:] if item.rotation else signs[:3]) * bool(one_sided)
