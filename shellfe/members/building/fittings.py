"""What ends, braces, fasteners and loads add to a member's walls."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from shellfe._arrays import Floats, Ints
from shellfe.members.building.flows import section_flows
from shellfe.members.building.meshing.member_mesh import MemberMesh
from shellfe.members.resolving.member import ResolvedMember
from shellfe.model.connectors import Connector
from shellfe.model.constraints import Constraint, Equation, Support
from shellfe.model.contacts import Contact
from shellfe.model.loads import Load


@dataclass(frozen=True, eq=False)
class Gauge:
    """Says that connector number ``connector`` is one of a brace's springs.

    ``brace`` is the brace's index and ``component`` that of kx, ky or kphi. Each of the springs
    belongs to the place ``z``, where it stands for ``length`` of a continuous brace, or else 1.
    ``arm`` turns its force into a torque about the shear centre, where it holds against twist too.
    """

    connector: int
    brace: int
    component: int
    z: Floats
    length: Floats
    arm: Floats | None = None


@dataclass(eq=False)
class Fittings:
    """Gathers them. ``points`` are the nodes that they need beside those of the ``mesh``."""

    member: ResolvedMember
    mesh: MemberMesh
    points: list[Floats] = field(default_factory=list)
    supports: list[Support] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    connectors: list[Connector] = field(default_factory=list)
    contacts: list[Contact] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    gauges: list[Gauge] = field(default_factory=list)

    @cached_property
    def flows(self) -> Floats:
        """The ``section_flows`` of the meshed section."""
        return section_flows(self.member.section, self.mesh)

    def node(self, xy: ArrayLike, z: float) -> int:
        """A new node, of no element."""
        self.points.append(np.append(xy, z))
        return len(self.mesh.nodes) + len(self.points) - 1

    def row(self, z: float) -> int:
        """The row of the grid that is nearest to z."""
        return int(np.abs(self.mesh.stations - z).argmin())

    def spaced(self, count: int) -> Floats:
        """The middles of so many equal stretches of the member."""
        return (np.arange(count) + 0.5) * float(self.mesh.stations[-1]) / count

    def lumped(self, amounts: Floats, places: Iterable[float]) -> tuple[list[int], Floats]:
        """The inner rows nearest to some places, and their shares of the ``amounts`` of all rows.

        A ``follower`` couples all the nodes of its row, so one on every row would be costly.
        """
        stations = self.mesh.stations
        middle = stations[-1] / 2  # ties go to the row nearer to it, so that mirror images agree
        rows = np.array([self.row(z + 1e-7 * (middle - z)) for z in places])
        rows = np.unique(np.clip(rows, 1, len(stations) - 2))
        distances = np.abs(stations[:, None] - stations[rows])
        nearest = distances <= distances.min(axis=1, keepdims=True) + 1e-7 * middle
        return rows.tolist(), (amounts / nearest.sum(axis=1)) @ nearest

    def on_nodes(self, rows: Ints | list[int], values: Floats) -> tuple[Ints, Floats]:
        """Values on some rows of the grid, (rows, columns, k), handed to the nodes."""
        nodes, weights = self.mesh.sample_nodes[rows], self.mesh.sample_weights[rows]
        total = np.zeros((len(self.mesh.nodes), values.shape[-1]))
        np.add.at(total, nodes, weights[..., None] * values[..., None, :])
        used = np.flatnonzero(total.any(axis=1))
        return used, total[used]

    def follower(self, row: int, xy: ArrayLike) -> int:
        """A node at (x, y) that moves and twists with a cross-section, and stiffens nothing.

        Its movement is the work of the section's shear flows, in which local and distortional
        buckling have no part.
        """
        (x, y), (along_x, along_y, twist) = np.asarray(xy), self.flows
        node = self.node(xy, self.mesh.stations[row])
        patterns = {"ux": along_x - y * twist, "uy": along_y + x * twist, "rz": twist}
        for direction, pattern in patterns.items():
            nodes, shares = self.on_nodes([row], pattern[None])
            kept = np.argwhere(np.abs(shares) > 1e-10 * np.abs(shares).max()).tolist()
            terms = [(int(nodes[i]), ("ux", "uy")[k], -float(shares[i, k])) for i, k in kept]
            self.constraints.append(Equation(((node, direction, 1.0), *terms)))
        self.supports.append(Support([node], "uz rx ry"))
        return node
