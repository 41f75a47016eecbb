"""Consistent nodal forces of loads on bilinear surfaces, and the stiffness of a pressure.

A triangle is a quadrilateral with its third corner twice; the integrals stay exact.
"""

from __future__ import annotations

import numpy as np

from shellfe._arrays import Floats, Ints

_XI, _ETA = np.array([-1.0, 1, 1, -1]), np.array([-1.0, -1, 1, 1])
_ALONG_XI = 1 + np.outer(_XI, _XI) / np.sqrt(3)  # by Gauss point and corner
_ALONG_ETA = 1 + np.outer(_ETA, _ETA) / np.sqrt(3)
_SHAPE, _BY_XI, _BY_ETA = _ALONG_XI * _ALONG_ETA / 4, _XI * _ALONG_ETA / 4, _ETA * _ALONG_XI / 4
_SKEW = np.cross(np.eye(3), np.eye(3)[:, None]).reshape(3, 9)


def skew(vectors: Floats) -> Floats:
    """The matrices (..., 3, 3) that cross each vector into what they multiply."""
    return (vectors @ _SKEW).reshape(*vectors.shape, 3)


def corner_areas(positions: Floats) -> Floats:
    """Each corner's share (m, 4) of the area of elements with corners at (m, 4, 3)."""
    normals = np.cross(_BY_XI @ positions, _BY_ETA @ positions)
    areas: Floats = np.linalg.norm(normals, axis=-1) @ _SHAPE
    return areas


def pressure_forces(nodes: Floats, corners: Ints, pressure: Floats) -> Floats:
    """The nodal loads (nodes, 6) of a pressure along the normals."""
    positions, forces = nodes[corners], np.zeros((len(nodes), 6))
    normals = np.cross(_BY_XI @ positions, _BY_ETA @ positions)
    np.add.at(forces[:, :3], corners, pressure[:, None, None] * (_SHAPE.T @ normals))
    return forces


def pressure_stiffness(positions: Floats, pressure: Floats) -> Floats:
    """The symmetric part (m, 4, 4, 3, 3) of what a follower pressure adds to the tangent.

    The rest cancels between elements, except along free edges of the loaded surface.
    """
    rate = np.einsum("ga,gb,mgij->mabij", _SHAPE, _BY_ETA, skew(_BY_XI @ positions), optimize=True)
    rate -= np.einsum("ga,gb,mgij->mabij", _SHAPE, _BY_XI, skew(_BY_ETA @ positions), optimize=True)
    symmetric: Floats = rate + rate.transpose(0, 2, 1, 4, 3)
    return -0.5 * pressure[:, None, None, None, None] * symmetric


def edge_forces(edges: Floats, normals: Floats, loads: Floats) -> Floats:
    """The forces and moments (m, 2, 6) at the ends of edges (m, 3) with normals (m, 2, 3) there.

    ``loads`` (m, 4) are per unit length: inward, along the edge, along the normal, and the moment.
    """
    inward, along, normal, moment = loads.T[:, :, None, None] / 2
    edge = np.broadcast_to(edges[:, None], normals.shape)
    length = np.linalg.norm(edge, axis=-1, keepdims=True)
    force = inward * np.cross(normals, edge) + along * edge + normal * length * normals
    return np.concatenate([force, moment * edge], axis=-1)


def edge_stiffness(edges: Floats, normals: Floats, loads: Floats) -> Floats:
    """The symmetric part (m, 2, 2, 6, 6) of what ``edge_forces`` add to the tangent."""
    inward, along, normal, moment = loads.T[:, :, None, None, None] / 2
    edge = edges[:, None, None]
    length = np.linalg.norm(edge, axis=-1, keepdims=True)
    by_edge = (
        inward * skew(normals) + along * np.eye(3) + normal * normals[..., None] * edge / length
    )
    by_spin = (inward * skew(edges)[:, None] - normal * length * np.eye(3)) @ skew(normals)
    rate = np.zeros((len(edges), 2, 2, 6, 6))
    for end, sign in enumerate((-1, 1)):
        rate[:, :, end, :3, :3], rate[:, :, end, 3:, :3] = sign * by_edge, sign * moment * np.eye(3)
        rate[:, end, end, :3, 3:] = by_spin[:, end]
    return -0.5 * (rate + rate.transpose(0, 2, 1, 4, 3))
