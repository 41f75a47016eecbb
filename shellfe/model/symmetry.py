"""Mirror symmetry about the mid-planes of a structure: finding it, using it, and undoing it.

A symmetric state of the whole is a state of the part below the planes. Any small motion from it
splits into classes, each symmetric or antisymmetric about each plane, and the tangent does not
couple the classes. So the whole is stable exactly if the part is, with the supports of every class.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shellfe._arrays import Bools, Floats, Ints
from shellfe.elements import quadrilateral
from shellfe.model.joints.assembly import Joints, untangled
from shellfe.model.joints.folded import FoldedJoints
from shellfe.model.joints.images import JointImages
from shellfe.model.mesh import Mesh
from shellfe.model.mirror import EXACT
from shellfe.model.mirror import Mirror as Mirror
from shellfe.model.mirror import Parity as Parity
from shellfe.model.structure import Structure
from shellfe.model.substitution import Substitution, eliminate

_EXACT_EQUATION = 1e-10  # well below EXACT, at which an equation counts as repeating another


def _alike(a: Floats, b: Floats) -> bool:
    return bool(np.abs(a - b).max() <= EXACT * np.abs(a).max())


def _match(points: Floats, images: Floats, tolerance: float) -> Ints | None:
    """The point at each image, by sorting both along a direction that no mesh lines up with."""
    direction = np.array([0.5403023058, 0.7071067811, 0.4559381277])
    partner = np.empty(len(points), dtype=np.int64)
    own, other = (np.argsort((x * direction).sum(axis=1), kind="stable") for x in (points, images))
    partner[other] = own  # points that coincide keep their order
    for wrong in np.flatnonzero(np.abs(points[partner] - images).max(axis=1) > tolerance)[:200]:
        distance = np.abs(points - images[wrong]).max(axis=1)
        if distance.min() > tolerance:
            return None
        partner[wrong] = distance.argmin()
    exact = np.abs(points[partner] - images).max() <= tolerance
    return partner if exact and (partner[partner] == np.arange(len(points))).all() else None


def _geometric_mirror(structure: Structure, axis: int) -> Mirror | None:
    nodes, corners = structure.mesh.nodes, structure.corners
    tolerance = EXACT * np.ptp(nodes, axis=0).max()
    middle = float(nodes[:, axis].min() + nodes[:, axis].max()) / 2
    offset = nodes[:, axis] - middle
    side = np.where(np.abs(offset) <= tolerance, 0, np.sign(offset)).astype(np.int64)
    sides = side[corners]
    if ((sides.min(axis=1) < 0) == (sides.max(axis=1) > 0)).any():
        return None  # an element crosses the plane or lies in it
    images = nodes.copy()
    images[:, axis] -= 2 * offset
    partner = _match(nodes, images, tolerance)
    if partner is None or (partner != np.arange(len(nodes)))[side == 0].any():
        return None
    own, other = np.sort(corners, axis=1), np.sort(partner[corners], axis=1)
    elements = np.empty(len(corners), dtype=np.int64)
    elements[np.lexsort(other.T)] = np.lexsort(own.T)
    if (own[elements] != other).any():
        return None
    return Mirror(axis, middle, side, partner, elements)


def _frame_change(structure: Structure, source: Ints, flips: Floats) -> tuple[Floats, Bools]:
    """From the reflected axes of each element's source to its own: the turn, and if it flips."""
    frames = np.moveaxis(quadrilateral.axes(structure.corner_positions()), -1, 0)
    change = frames @ (frames[source] * flips[..., None, :]).transpose(0, 2, 1)
    return change[:, :2, :2], change[:, 2, 2] < 0


def _carry(stresses: Floats, turn: Floats, flipped: Bools) -> Floats:
    """Stresses (elements, layers, 3) in other axes."""
    tensor = turn[:, None] @ stresses[..., [[0, 2], [2, 1]]] @ turn.transpose(0, 2, 1)[:, None]
    carried = tensor[..., [0, 1, 0], [0, 1, 1]]
    return np.where(flipped[:, None, None], carried[:, ::-1], carried)


def _condensed(structure: Structure, nodal: Floats) -> Floats:
    """Nodal loads with those on tied unknowns shared out evenly."""
    shared = nodal.flatten()
    for tie in structure.ties:
        shared[tie] = shared[tie].mean()
    return shared.reshape(-1, 6)


def _walls_hold(structure: Structure, mirror: Mirror) -> bool:
    """Whether the walls' fields and the heating are symmetric. Follower edge loads count as not."""
    walls, corners, nodes, elements = (
        structure.walls,
        structure.corners,
        mirror.nodes,
        mirror.elements,
    )
    loadings = structure.live, structure.dead
    heat = [field for each in loadings if each.heat for field in each.heat.fields[1:]]
    if any(each.edges is not None for each in loadings) or not all(
        _alike(field, field[nodes]) for field in (walls.temperature, *(f[:, 0] for f in heat))
    ):
        return False
    if (walls.thickness != walls.thickness[:, :1]).any():
        image = (corners[elements, None, :] == nodes[corners, None]).argmax(axis=2)
        if not _alike(walls.thickness, walls.thickness[elements[:, None], image]):
            return False
    gradients = [field[:, 1] for field in heat if field[:, 1].any()]
    if not (gradients or walls.offset.any() or walls.shear_stiffness.any()):
        return True
    turn, flipped = _frame_change(structure, elements, mirror.signs[:3])
    side, shear = np.where(flipped, -1, 1), walls.shear_stiffness[:, None]
    return (
        _alike(walls.offset, side * walls.offset[elements])
        and _alike(shear, _carry(shear[elements], turn, flipped))
        and all(_alike(g[corners], side[:, None] * g[nodes[corners]]) for g in gradients)
    )


def _holds(structure: Structure, mirror: Mirror) -> bool:
    """Whether walls, supports, ties and loads are as symmetric as the mesh."""
    nodes, elements = mirror.nodes, mirror.elements
    fields = [_condensed(structure, each.nodal) for each in (structure.live, structure.dead)]
    ties = {frozenset(tie.tolist()) for tie in structure.ties}
    if not (
        (structure.held[nodes] == structure.held).all()
        and (structure.material_index[elements] == structure.material_index).all()
        and _alike(structure.thickness, structure.thickness[elements])
        and _walls_hold(structure, mirror)
        and all(_alike(f, f[nodes] * mirror.signs) for f in (*fields, structure.prescribed))
        and ties == {frozenset((6 * nodes[t // 6] + t % 6).tolist()) for t in structure.ties}
    ):
        return False
    stress, strain = structure.initial_stress, structure.initial_plastic_strain
    pressures = [p for p in (structure.live.pressure, structure.dead.pressure) if p.any()]
    if stress is None and strain is None and not pressures:
        return True
    turn, flipped = _frame_change(structure, elements, mirror.signs[:3])
    if strain is not None:
        image = np.where(flipped[:, None], strain[elements, ::-1], strain[elements])
        if not _alike(strain, image):
            return False
    if stress is not None and not _alike(stress, _carry(stress[elements], turn, flipped)):
        return False
    return all(_alike(p, np.where(flipped, -1, 1) * p[elements]) for p in pressures)


def _bodies_hold(structure: Structure, mirror: Mirror) -> bool:
    """Whether each rigid body has an image, and keeps to its side unless its node has none."""
    kinds = np.zeros((len(mirror.nodes), 2), np.int64)
    for reference, nodes, rotations in structure.bodies:
        if mirror.side[reference] and (mirror.side[nodes] != mirror.side[reference]).any():
            return False
        kinds[nodes] = reference, 1 + rotations
    nodes = np.flatnonzero(kinds[:, 1])
    images = np.column_stack([mirror.nodes[kinds[nodes, 0]], kinds[nodes, 1]])
    return bool((kinds[mirror.nodes[nodes]] == images).all())


def _equations_hold(structure: Structure, mirror: Mirror) -> bool:
    """Whether the image of a random motion that obeys the equations obeys them too."""
    if not structure.equations:
        return True
    motion = np.random.default_rng(0).normal(size=structure.held.size)
    if rules := eliminate(replace(structure, held=np.zeros_like(structure.held))):
        rules.expand(motion)
    image = (motion.reshape(-1, 6)[mirror.nodes] * mirror.signs).ravel()
    return all(
        abs(factors @ image[unknowns]) <= _EXACT_EQUATION * np.abs(factors).sum()
        for unknowns, factors in structure.equations
    )


def find_mirrors(structure: Structure) -> tuple[Mirror, ...]:
    """The planes in which everything has an image. Chained ties rule out all."""
    tied = np.concatenate([np.zeros(0, dtype=np.int64), *structure.ties])
    if len(np.unique(tied)) < len(tied):
        return ()
    structure = untangled(structure)
    joints = JointImages(structure)
    return tuple(
        mirror
        for mirror in (_geometric_mirror(structure, axis) for axis in range(3))
        if mirror
        and all(holds(structure, mirror) for holds in (_holds, _bodies_hold, _equations_hold))
        and joints.hold(mirror)
    )


class Part:
    """The part of a structure below some planes of symmetry. With none it is the whole.

    The ``structure`` of a true part has no joints and no equations. They may reach across a plane,
    so they come from ``joints`` and ``substitution``.
    """

    def __init__(self, whole: Structure, mirrors: Sequence[Mirror] = ()) -> None:
        self.whole, self.mirrors, self.copies = whole, tuple(mirrors), 2 ** len(mirrors)
        self._node_source = np.arange(len(whole.mesh.nodes))
        self._element_source = np.arange(len(whole.corners))
        self._above = [mirror.side[whole.corners].max(axis=1) > 0 for mirror in mirrors]
        for mirror, above in zip(mirrors, self._above, strict=True):
            nodes, elements = self._node_source, self._element_source
            self._node_source = np.where(mirror.side > 0, mirror.nodes[nodes], nodes)
            self._element_source = np.where(above, mirror.elements[elements], elements)
        self._nodes, self._node_index = np.unique(self._node_source, return_inverse=True)
        self._elements, self._element_index = np.unique(self._element_source, return_inverse=True)
        self._signs: dict[Parity, Floats] = {}
        self._untangled = untangled(whole)
        self.structure = self._cut() if mirrors else self._untangled

    def _cut(self) -> Structure:
        whole, nodes, elements, index = self.whole, self._nodes, self._elements, self._node_index
        share = 0.5 ** sum(mirror.side[nodes] == 0 for mirror in self.mirrors)
        numbers, old = whole.mesh.node_numbers, whole.mesh.elements[elements]
        mesh = Mesh(
            whole.mesh.nodes[nodes],
            np.where(old < 0, -1, index[old]),
            node_numbers=nodes if numbers is None else numbers[nodes],
        )
        live, dead = (
            each.part(_condensed(whole, each.nodal)[nodes] * np.c_[share], nodes, elements)
            for each in (whole.live, whole.dead)
        )
        ties = (tie[self._node_source[tie // 6] == tie // 6] for tie in whole.ties)
        kept = self._node_source == np.arange(len(index))
        bodies = [body for body in self._untangled.bodies if kept[body[0]]]
        stress, strain = whole.initial_stress, whole.initial_plastic_strain
        return replace(
            whole,
            mesh=mesh,
            corners=index[whole.corners[elements]],
            thickness=whole.thickness[elements],
            walls=whole.walls.part(nodes, elements),
            material_index=whole.material_index[elements],
            held=whole.held[nodes],
            prescribed=whole.prescribed[nodes],
            live=live,
            dead=dead,
            ties=tuple(6 * index[tie // 6] + tie % 6 for tie in ties if len(tie)),
            equations=(),
            bodies=tuple((int(index[r]), index[own[kept[own]]], turns) for r, own, turns in bodies),
            joints=(),
            initial_stress=None if stress is None else stress[elements],
            initial_plastic_strain=None if strain is None else strain[elements],
        )

    @property
    def classes(self) -> list[Parity]:
        """Every class of motion, the symmetric one first."""
        return list(itertools.product((1, -1), repeat=len(self.mirrors)))

    def held(self, parity: Parity | None = None) -> Bools:
        """The unknowns of the part that vanish in a class; by default, in the symmetric one."""
        held = np.zeros(self.whole.held.shape, dtype=bool)
        for mirror, sign in zip(self.mirrors, parity or self.classes[0], strict=True):
            held[mirror.side == 0] |= sign * mirror.signs < 0
            for tie in self.whole.ties:
                if sign * mirror.signs[tie[0] % 6] < 0 and mirror.nodes[tie[0] // 6] in tie // 6:
                    held.reshape(-1)[tie] = True
        return held[self._nodes]

    def signs(self, parity: Parity | None = None) -> Floats:
        """The factors (nodes, 6) by which the whole follows the part in a class."""
        if (parity := parity or self.classes[0]) not in self._signs:
            signs = self._signs[parity] = np.ones(self.whole.held.shape)
            for mirror, sign in zip(self.mirrors, parity, strict=True):
                signs[mirror.side > 0] *= sign * mirror.signs
            signs.flags.writeable = False
        return self._signs[parity]

    def joints(self, finite: bool) -> Joints | None:
        """The connectors and contacts of the whole, as they act on the part."""
        if not (whole := self._untangled).joints:
            return None
        if not self.mirrors:
            return Joints(whole, finite)
        return FoldedJoints(whole, finite, self._node_index, self.signs(), self.copies)

    def substitution(self, parity: Parity) -> Substitution | None:
        """The ties, and what the equations of the whole demand of the part in a class."""
        if not (self.mirrors and self.whole.equations):
            return eliminate(self.structure)
        signs = (self.signs(parity) * ~self.held(parity)[self._node_index]).ravel()
        equations = []
        for unknowns, factors in self.whole.equations:
            own = 6 * self._node_index[unknowns // 6] + unknowns % 6
            own, first, where = np.unique(own, return_index=True, return_inverse=True)
            sums, order = np.bincount(where, factors * signs[unknowns]), np.argsort(first)
            if len(order := order[np.abs(sums[order]) > EXACT * np.abs(factors).max()]):
                equations.append((own[order], sums[order]))
        moved = self.structure.prescribed * (parity == self.classes[0])
        part = replace(self.structure, equations=tuple(equations), prescribed=moved)
        return eliminate(part, EXACT)

    def nodal(self, field: Floats, parity: Parity | None = None) -> Floats:
        """A field (..., nodes, 6) of the part, on the whole."""
        if not self.mirrors:
            return field
        return np.take(field, self._node_index, axis=-2) * self.signs(parity).astype(field.dtype)

    def project(self, field: Floats, parity: Parity) -> Floats:
        """The share of a field (nodes, 6) of the whole that lies in one class, on the part."""
        for mirror, sign in zip(self.mirrors, parity, strict=True):
            field = (field + sign * mirror.signs * field[mirror.nodes]) / 2
        return np.array(field[self._nodes], dtype=np.float64)

    def reactions(self, reactions: Floats) -> Floats:
        """The part's reactions on the whole, without those of the planes."""
        whole = self.nodal(reactions) * self.whole.held
        for mirror in self.mirrors:
            whole[mirror.side == 0] *= 1 + mirror.signs
        return whole

    def scalars(self, field: Floats) -> Floats:
        """A field (..., elements) of the part, on the whole."""
        return np.take(field, self._element_index, axis=-1)

    def stresses(self, stresses: Floats) -> Floats:
        """The part's stresses (elements, 3, 3) on the whole, each in its element's own axes."""
        if not self.mirrors:
            return stresses
        flips = np.ones((len(self._element_index), 3))
        for mirror, above in zip(self.mirrors, self._above, strict=True):
            flips[above, mirror.axis] = -1
        change = _frame_change(self.whole, self._element_source, flips)
        return _carry(stresses[self._element_index], *change)
