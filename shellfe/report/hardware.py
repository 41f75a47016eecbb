"""What holds and joins a shell model, beside its supports: braces, fasteners, plates and pivots."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shellfe._arrays import Floats, Ints
from shellfe.model.connectors import Fastener, WallPoints
from shellfe.model.constraints import RigidBody
from shellfe.model.contacts import Obstacle, RigidCylinder, RigidPlate
from shellfe.model.shell_model import ShellModel
from shellfe.report import style

_MOST_MARKS = 150


@dataclass(frozen=True, eq=False)
class Hardware:
    """Marks at ``points`` (k, 3), or with no ``marker`` a closed outline through them.

    Each point moves with the node at its place in ``anchors``; -1 stays still.
    """

    label: str
    colour: str
    marker: str
    points: Floats
    anchors: Ints

    def moved(self, moves: Floats) -> Hardware:
        """The same where the nodes have moved by (nodes, 3)."""
        shift = np.where(self.anchors[:, None] < 0, 0.0, moves[self.anchors])
        return replace(self, points=self.points + shift)


def hardware_of(shell: ShellModel) -> tuple[Hardware, ...]:
    """All of a model's, ready to be drawn."""
    return (*_connectors(shell), *_end_plates(shell), *_obstacles(shell))


def _connectors(shell: ShellModel) -> Iterator[Hardware]:
    if not shell.connectors:
        return
    from scipy.spatial import KDTree

    nodes = shell.mesh.nodes
    tree = KDTree(nodes)
    for connector in shell.connectors:
        if isinstance(connector, Fastener):
            look, at = ("fasteners", style.INK, "o"), connector.positions
        elif isinstance(connector.at, WallPoints):
            look, at = ("braces", style.PURPLE, "D"), connector.at.positions
        else:
            look, at = ("braces", style.PURPLE, "D"), nodes[np.asarray(connector.at, dtype=int)]
        points = np.asarray(at, dtype=float).reshape(-1, 3)
        points = points[:: -(-len(points) // _MOST_MARKS)]
        yield Hardware(*look, points, tree.query(points)[1])


def _end_plates(shell: ShellModel) -> Iterator[Hardware]:
    """The outline round the nodes of each flat rigid body, with its pivot."""
    nodes = shell.mesh.nodes
    for body in shell.constraints:
        if not isinstance(body, RigidBody) or len(held := np.ravel(body.nodes)) < 3:
            continue
        from scipy.spatial import ConvexHull, QhullError

        centred = nodes[held] - nodes[held].mean(axis=0)
        try:
            rim = held[ConvexHull(centred @ np.linalg.svd(centred, False)[2][:2].T).vertices]
        except QhullError:  # the nodes lie on a line
            rim = held
        pivot = np.array([body.reference])
        yield Hardware("rigid plates", style.BLUE, "", nodes[rim], rim)
        yield Hardware("pivots", style.BLUE, "^", nodes[pivot], pivot)


def _obstacles(shell: ShellModel) -> Iterator[Hardware]:
    mesh = shell.mesh
    for contact in shell.contacts:
        if not isinstance(obstacle := contact.against, Obstacle):
            continue
        corners = (
            mesh.elements if contact.elements is None else mesh.elements[np.ravel(contact.elements)]
        )
        outline = _outline(obstacle, mesh.nodes[np.unique(corners[corners >= 0])])
        label = "bolts" if isinstance(obstacle, RigidCylinder) else "rigid plates"
        anchor = -1 if obstacle.reference is None else obstacle.reference
        yield Hardware(label, style.BLUE, "", outline, np.full(len(outline), anchor))


def _outline(obstacle: Obstacle, near: Floats) -> Floats:
    """A plate's rectangle or a cylinder's circle, no larger than the walls ``near`` it need."""
    centre = np.asarray(
        obstacle.center if isinstance(obstacle, RigidPlate) else obstacle.point, float
    )
    normal = np.asarray(
        obstacle.axis if isinstance(obstacle, RigidCylinder) else obstacle.normal, float
    )
    normal = normal / np.linalg.norm(normal)
    along = (
        obstacle.along if isinstance(obstacle, RigidPlate) else np.eye(3)[np.abs(normal).argmin()]
    )
    across = np.cross(normal, np.asarray(along, dtype=float))
    across /= np.linalg.norm(across)
    axes = np.array([np.cross(across, normal), across])
    if isinstance(obstacle, RigidCylinder):
        angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        centre = centre + (near.mean(axis=0) - centre) @ normal * normal
        return np.asarray(centre + obstacle.radius * np.c_[np.cos(angles), np.sin(angles)] @ axes)
    seen = (near - centre) @ axes.T
    margin = 0.1 * np.ptp(seen, axis=0).max()
    low, high = seen.min(axis=0) - margin, seen.max(axis=0) + margin
    if isinstance(obstacle, RigidPlate):
        half = np.array([obstacle.length, obstacle.width]) / 2
        low, high = np.maximum(low, -half), np.minimum(high, half)
    return np.asarray(centre + np.array([low, (high[0], low[1]), high, (low[0], high[1])]) @ axes)
