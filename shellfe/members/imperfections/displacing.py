"""Moves a shell model's nodes by an imperfection, and its fasteners, braces and bolts with them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from shellfe._arrays import Floats
from shellfe.model.connectors import Connector, Fastener, WallPoints
from shellfe.model.contacts import Contact, RigidCylinder, RigidPlate
from shellfe.model.shell_model import ShellModel

_CLEAR = 0.1  # of half the thickness: the least distance of a mid-surface from a plate


def displaced(shell: ShellModel, offsets: Floats) -> ShellModel:
    """The shell model with its nodes moved, free of stress."""
    nodes, walls = shell.mesh.nodes, np.unique(shell.mesh.elements)

    def carried(positions: ArrayLike) -> Floats:
        """Points move as the nearest node does, or as the mean of equally near ones."""
        from scipy.spatial import KDTree

        points = np.asarray(positions, dtype=float)
        distances, near = KDTree(nodes[walls]).query(points, 8)
        weights = distances <= distances[:, :1] + 1e-6 * distances[:, -1:]
        moves = np.einsum("pn,pnk->pk", weights, offsets[walls[near]])
        return np.asarray(points + moves / weights.sum(axis=1, keepdims=True))

    def moved(connector: Connector) -> Connector:
        if isinstance(connector, Fastener):
            return replace(connector, positions=carried(connector.positions))
        if isinstance(at := connector.at, WallPoints):
            return replace(connector, at=replace(at, positions=carried(at.positions)))
        return connector

    def on_its_flange(contact: Contact) -> Contact:
        """A plate gives way to a flange that would rise through it; a lesser overlap touches."""
        if not isinstance(plate := contact.against, RigidPlate):
            return contact
        near = np.unique(shell.mesh.elements[np.asarray(contact.elements, dtype=np.int64)])
        normal = np.asarray(plate.normal, dtype=float)
        perfect = np.subtract(nodes[near], plate.center) @ normal
        lift = _CLEAR * perfect.min() - (perfect + offsets[near] @ normal).min()
        center = np.subtract(plate.center, max(lift, 0.0) * normal)
        return replace(contact, against=replace(plate, center=center))

    def in_its_hole(contact: Contact) -> Contact:
        if not isinstance(bolt := contact.against, RigidCylinder):
            return contact
        ring = shell.mesh.elements[np.asarray(contact.elements, dtype=np.int64)]
        point = np.add(bolt.point, offsets[np.unique(ring)].mean(axis=0))
        return replace(contact, against=replace(bolt, point=point))

    return replace(
        shell,
        mesh=replace(shell.mesh, nodes=nodes + offsets),
        connectors=tuple(map(moved, shell.connectors)),
        contacts=tuple(on_its_flange(in_its_hole(contact)) for contact in shell.contacts),
    )
