"""The supports and the unit load at a member's ends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from shellfe._arrays import Floats, Ints
from shellfe.errors import InputError
from shellfe.members.building.ends_bolted import (
    add_shank,
    bearing_forces,
    friction_forces,
    held_sideways,
)
from shellfe.members.building.fittings import Fittings
from shellfe.members.building.meshing.member_mesh import MemberMesh
from shellfe.members.building.meshing.mesher import Washer
from shellfe.members.resolving.ends import End
from shellfe.members.resolving.member import ResolvedMember
from shellfe.model.constraints import Equation, RigidBody, Support, Tie
from shellfe.model.contacts import Contact, RigidPlane
from shellfe.model.loads import NodalLoad
from shellfe.sections.loading import Loading
from shellfe.sections.properties import section_properties


@dataclass(frozen=True, eq=False)
class EndSection:
    """One end in the mesh: its section's nodes, its washers, and the load on it.

    ``inward`` is the sense of z that leads into the member, and ``shares`` the force on each node
    in that sense. ``slope`` is the (x, y) direction in which the stress rises, if it bends.
    """

    support: End
    nodes: Ints
    washers: tuple[Washer, ...]
    inward: float
    shares: Floats
    slope: Floats | None

    @property
    def load(self) -> NodalLoad:
        """The stress on the end section, as nodal forces."""
        return NodalLoad(self.nodes, np.outer(self.inward * self.shares, (0.0, 0.0, 1.0)))


def _free(fittings: Fittings, end: EndSection) -> None:
    fittings.loads.append(end.load)


def _pinned(fittings: Fittings, end: EndSection) -> None:
    fittings.supports.append(Support(end.nodes, "ux uy"))
    fittings.loads.append(end.load)


def _plate(fittings: Fittings, end: EndSection) -> None:
    """A rigid plate that slides along the member, and turns about the neutral axis if bent."""
    fittings.loads.append(end.load)
    if end.slope is None:
        fittings.supports.append(Support(end.nodes, "ux uy rx ry rz"))
        fittings.constraints.append(Tie(end.nodes, "uz"))
        return
    height = fittings.mesh.outline @ end.slope
    high, low = int(end.nodes[height.argmax()]), int(end.nodes[height.argmin()])
    depth = float(np.ptp(height))
    equations = [
        Equation(((node, "uz", 1.0), (high, "uz", -share), (low, "uz", share - 1)))
        for node, share in zip(
            end.nodes.tolist(), ((height - height.min()) / depth).tolist(), strict=True
        )
        if node not in (high, low)
    ]
    held = ["ux", "uy", "rz"]
    for rotation, rate in (("rx", end.slope[1] / depth), ("ry", -end.slope[0] / depth)):
        if rate == 0:
            held.append(rotation)
            continue
        turn = ((high, "uz", -float(rate)), (low, "uz", float(rate)))
        equations += [Equation(((node, rotation, 1.0), *turn)) for node in end.nodes.tolist()]
    fittings.supports.append(Support(end.nodes, tuple(held)))
    fittings.constraints += equations


def _pivot(fittings: Fittings, end: EndSection) -> None:
    """A rigid plate on a knife edge or a ball, on the force's line. It does not twist."""
    pivot = _loaded_point(fittings, end)
    fittings.constraints.append(RigidBody(pivot, end.nodes))
    fittings.supports.append(Support([pivot], "ux uy rz"))
    if end.support.knife is not None:
        x, y = end.support.knife
        across = sorted([(pivot, "rx", -y), (pivot, "ry", x)], key=lambda term: -abs(term[2]))
        if x and y:
            fittings.constraints.append(Equation(across))
        else:
            fittings.supports.append(Support([pivot], across[0][1]))
    if not fittings.member.load.resultants.force:
        fittings.loads.append(end.load)


def _flat(fittings: Fittings, end: EndSection) -> None:
    """A platen that cannot turn. The end can lift off it, and friction keeps it from sliding."""
    platen, mesh = _loaded_point(fittings, end), fittings.mesh
    fittings.supports += [Support([platen], "ux uy rx ry rz"), Support(end.nodes, "ux uy")]
    touching = np.flatnonzero(np.isin(mesh.elements, end.nodes).any(axis=1))
    plane = RigidPlane(fittings.points[-1], (0.0, 0.0, end.inward), platen)
    fittings.contacts.append(Contact(touching, plane))


def _loaded_point(fittings: Fittings, end: EndSection) -> int:
    """A new node at the end's support, on the line of the axial force, which it takes."""
    mesh, force = fittings.mesh, fittings.member.load.resultants.force
    xy = section_properties(fittings.member.section).centroid
    z = mesh.z[end.nodes[0]] + end.inward * end.support.inset
    node = fittings.node(end.shares @ mesh.outline / force if force else xy, z)
    if force:
        fittings.loads.append(NodalLoad([node], (0.0, 0.0, end.inward * force)))
    return node


def _bolted(
    forces: Callable[[MemberMesh, Washer], tuple[Ints, Floats]], held: str
) -> Callable[[Fittings, EndSection], None]:
    """An end whose bolts hold and load the nodes that ``forces`` picks, sharing the load.

    ``held`` leaves out ux, which depends on whether the flange turns about the bolt.
    """

    def add(fittings: Fittings, end: EndSection) -> None:
        for washer in end.washers:
            nodes, force = forces(fittings.mesh, washer)
            sideways = Support(held_sideways(fittings.mesh, washer, nodes), "ux")
            fittings.supports += [Support(nodes, held), sideways]
            if washer.opening.bolt and washer.opening.bolt.radius:
                add_shank(fittings, washer, 1 / len(end.washers))
            else:
                fittings.loads.append(NodalLoad(nodes, force / len(end.washers)))

    return add


LOADED_ENDS: dict[str, Callable[[Fittings, EndSection], None]] = {
    "fixed": _plate,
    "pinned": _pinned,
    "free": _free,
    "pinned-minor": _pivot,
    "pinned-major": _pivot,
    "ball": _pivot,
    "flat": _flat,
    "bolted-friction": _bolted(friction_forces, "uy rz"),
    "bolted-bearing": _bolted(bearing_forces, "uy"),
}


def add_ends(fittings: Fittings, washers: Sequence[Washer]) -> None:
    """The supports and the unit load of a member's two ends.

    A fixed end opposite another kind is clamped and takes the reaction, unless it has to turn.
    Otherwise both ends are loaded, and one node at mid-length keeps the member from sliding,
    unless bearing plates grip it.
    """
    member, mesh = fittings.member, fittings.mesh
    names = [end.name for end in member.ends]
    shares, slope = _section_forces(mesh, member.load.resultants)
    slope = slope if any(member.load.at_ends) else None
    clamped = "fixed" in names and ("free" in names or (names[0] != names[1] and slope is None))
    each = zip(member.ends, (mesh.first_end, mesh.second_end), member.load.at_ends, strict=True)
    for number, (end, nodes, share) in enumerate(each):
        if end.name == "fixed" and clamped:
            fittings.supports.append(Support(nodes))
            continue
        own = tuple(w for w in washers if w.opening.bolt and w.opening.bolt.end == number)
        section = EndSection(end, nodes, own, 1.0 - 2 * number, share * shares, slope)
        LOADED_ENDS[end.name](fittings, section)
    if not (clamped or (member.load.bearing and member.load.bearing.grips_along)):
        fittings.supports.append(Support(_anchors(member, mesh), "uz"))


def _anchors(member: ResolvedMember, mesh: MemberMesh) -> list[int]:
    """The mid-web node that is nearest to mid-length, in each part that could slide on its own."""
    apart = all(end.name in ("pinned", "free") for end in member.ends)
    anchors = []
    for group in member.joined_parts if apart else [[0]]:
        part, offset = member.section.placed_parts[group[0]]
        nodes = mesh.line_at(part.mid_web + offset) if group[0] else mesh.web.nodes
        anchors.append(int(nodes[np.abs(mesh.z[nodes] - member.length / 2).argmin()]))
    return anchors


def _section_forces(mesh: MemberMesh, loading: Loading) -> tuple[Floats, Floats | None]:
    """The consistent nodal forces of the linear stress that has exactly these resultants on the
    meshed section, and the direction in which that stress rises."""
    first, second = mesh.pieces.T
    areas = mesh.piece_thickness * np.linalg.norm(
        mesh.outline[second] - mesh.outline[first], axis=1
    )
    centroid = areas @ (mesh.outline[first] + mesh.outline[second]) / (2 * areas.sum())
    modes = np.column_stack(
        [np.ones(len(mesh.outline)), (mesh.outline - centroid) / mesh.perimeter]
    )
    forces = np.zeros_like(modes)
    for near, far in ((first, second), (second, first)):
        np.add.at(forces, near, areas[:, None] * (2 * modes[near] + modes[far]) / 6)
    if np.hypot(loading.moment_x, loading.moment_y) <= 1e-12 * loading.force * mesh.perimeter:
        return loading.force * forces[:, 0] / areas.sum(), None
    moments = np.array([loading.moment_y, loading.moment_x]) / mesh.perimeter
    inertia = modes[:, 1:].T @ forces[:, 1:]
    gradient = np.linalg.lstsq(inertia, moments, rcond=1e-10)[0]
    if not np.allclose(inertia @ gradient, moments, rtol=0, atol=1e-6 * np.abs(moments).max()):
        raise InputError(
            "a flat plate has no section to carry a moment out of its plane; bend it in its plane",
            "member.eccentricity" if loading.force else "member.load",
        )
    gradient[np.abs(gradient) < 1e-10 * np.abs(gradient).max()] = 0
    shares = forces @ np.array([loading.force / areas.sum(), *gradient])
    return shares, gradient / np.linalg.norm(gradient)
