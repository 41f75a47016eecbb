"""The translations and finite rotations of the nodes."""

from __future__ import annotations

import math

import numpy as np

from shellfe._arrays import Floats
from shellfe._compiled.jit import kernel
from shellfe.elements.layout import POSE

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def at_rest(nodes: int) -> Floats:
    """The poses (nodes, POSE) of an undeformed mesh."""
    poses = np.zeros((nodes, POSE))
    poses[:, 6] = 1.0
    return poses


@kernel
def advance(poses: Floats, step: Floats, finite: bool, moved: Floats) -> None:
    """Move the poses by a flat step of translations and spins about the global axes.

    Unless rotations are ``finite`` they just add up, as half their vector.
    """
    for node in range(len(poses)):
        moved[node, 7] = 0.0
        for i in range(3):
            moved[node, i] = poses[node, i] + step[6 * node + i]
        x, y, z = 0.5 * step[6 * node + 3], 0.5 * step[6 * node + 4], 0.5 * step[6 * node + 5]
        a, b, c, d = poses[node, 3], poses[node, 4], poses[node, 5], poses[node, 6]
        if not finite:
            moved[node, 3], moved[node, 4], moved[node, 5], moved[node, 6] = a + x, b + y, c + z, d
            continue
        square = x * x + y * y + z * z
        if square < 1e-4:  # the series are exact to rounding here
            w = 1 - square * (1 / 2 - square * (1 / 24 - square / 720))
            sinc = 1 - square * (1 / 6 - square * (1 / 120 - square / 5040))
        else:
            angle = math.sqrt(square)
            w, sinc = math.cos(angle), math.sin(angle) / angle
        x, y, z = sinc * x, sinc * y, sinc * z
        moved[node, 3] = w * a + d * x + y * c - z * b
        moved[node, 4] = w * b + d * y + z * a - x * c
        moved[node, 5] = w * c + d * z + x * b - y * a
        moved[node, 6] = w * d - x * a - y * b - z * c


def displacements(poses: Floats, *, finite: bool) -> Floats:
    """Translations and rotation vectors, (nodes, 6). Angles go up to a full turn."""
    result = poses[:, :6].copy()
    if finite:
        sine = np.maximum(np.sqrt(np.einsum("ij,ij->i", poses[:, 3:6], poses[:, 3:6])), 1e-300)
        result[:, 3:] *= (np.arctan2(sine, poses[:, 6]) / sine)[:, None]
    result[:, 3:] *= 2
    return result


def _cross(a: Floats, b: Floats) -> Floats:
    """Of rows; on a few of them, several times quicker than numpy's own."""
    return a.take(_NEXT, 1) * b.take(_LAST, 1) - a.take(_LAST, 1) * b.take(_NEXT, 1)


def turn(poses: Floats, vectors: Floats) -> Floats:
    """How much each vector changes under the rotation of its pose."""
    first = _cross(poses[:, 3:6], vectors)
    return 2 * (poses[:, 6:7] * first + _cross(poses[:, 3:6], first))
