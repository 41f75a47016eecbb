"""Keeps an imperfection from pushing the parts of a built-up member through each other."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from shellfe._arrays import Floats
from shellfe.members.building.shell_model import BuiltMember
from shellfe.model.joints.anchors import nearest
from shellfe.model.structure import resolve

_ROUNDS = 10  # where the two meshes do not match, giving way once is not enough
_LEAST = 0.7
"""Mid-surfaces stay this share of a thickness apart. Contact takes a lesser overlap as touching."""


def parted(built: BuiltMember, offsets: Floats) -> Floats:
    """The offsets, with each of two walls that would come closer than that giving way."""
    member, layout = built.member, built.layout
    reach = 2 * float(np.linalg.norm(offsets, axis=1).max())
    thinnest = float(member.section.thicknesses.min())
    if len(member.parts) < 2 or member.contact == "off" or reach <= (1 - _LEAST) * thinnest:
        return offsets
    from scipy.spatial import KDTree

    structure, result = resolve(built.shell), offsets.copy()
    elements = [np.flatnonzero(layout.part == number) for number in range(len(member.parts))]
    facings = []
    for own, others in permutations(elements, 2):
        nodes, facing = (np.unique(structure.corners[each]) for each in (own, others))
        opposite = facing[KDTree(layout.nodes[facing]).query(layout.nodes[nodes])[1]]
        # Parts that bow together need no costly search.
        nodes = nodes[np.linalg.norm(offsets[nodes] - offsets[opposite], axis=1) > thinnest / 10]
        if not len(nodes):
            continue
        feet = nearest(structure, layout.nodes[nodes], others)
        way = layout.nodes[nodes] - feet.positions
        apart = np.linalg.norm(way, axis=1)
        way /= np.maximum(apart, 1e-300)[:, None]
        facings.append((nodes, structure.corners[feet.elements], feet.weights, way, apart))
    for _ in range(_ROUNDS):
        before = result.copy()
        for nodes, corners, weights, way, apart in facings:
            theirs = np.einsum("na,nai->ni", weights, before[corners])
            left = apart + np.einsum("ni,ni->n", before[nodes] - theirs, way)
            result[nodes] += way * np.maximum(_LEAST * thinnest - left, 0)[:, None] / 2
    return result
