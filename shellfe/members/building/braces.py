"""Braces and sheeting, as springs on the shell model."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from shellfe._arrays import Floats, tributary
from shellfe.members.building.fittings import Fittings, Gauge
from shellfe.members.resolving.braces import Brace
from shellfe.model.connectors import Spring, WallPoints
from shellfe.sections.properties import section_properties

CLIP = 1 / 8
"""A single brace holds a patch of this share of the section's depth, whatever the mesh."""

_SPACING, _FEWEST = 0.5, 12
"""A continuous brace on the section has springs this many depths apart, and at least so many."""

_AXES = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


def add_braces(fittings: Fittings) -> None:
    """The springs of every brace."""
    for number, brace in enumerate(fittings.member.braces):
        rows, lengths = _rows(fittings, brace)
        if not len(rows) or not any(brace.springs):
            continue
        if brace.positions:
            (_at_points if brace.at else _along_lines)(fittings, number, rows, lengths)
        elif brace.at and all(map(math.isinf, brace.springs)):
            _diaphragms(fittings, number, rows)
        else:
            member = fittings.member
            if not brace.at:
                count = max(math.ceil(member.length / (_SPACING * member.depth)), _FEWEST)
                rows, lengths = fittings.lumped(
                    tributary(fittings.mesh.stations), fittings.spaced(count)
                )
            centre = section_properties(member.section).shear_center
            nodes = [fittings.follower(row, centre) for row in rows]
            _springs(fittings, number, nodes, fittings.mesh.stations[rows], lengths, lengths)


def _rows(fittings: Fittings, brace: Brace) -> tuple[list[int], Floats]:
    """The rows of the grid that a brace holds, and the length that each stands for.

    A supported end has no need of it.
    """
    stations = fittings.mesh.stations
    rows = [fittings.row(z) for z in brace.at] or list(range(len(stations)))
    ends = zip((0, len(stations) - 1), fittings.member.ends, strict=True)
    supported = {row for row, end in ends if end.name != "free" and not end.is_bolted}
    rows = [row for row in rows if row not in supported]
    return rows, np.ones(len(rows)) if brace.at else tributary(stations)[rows]


def _at_points(fittings: Fittings, number: int, rows: list[int], lengths: Floats) -> None:
    member = fittings.member
    positions, z = member.braces[number].positions, fittings.mesh.stations[rows]
    for position in positions:
        part = member.section.wall_parts[member.section.wall_at(position)]
        points = np.column_stack([np.tile(member.section.coordinates(position), (len(z), 1)), z])
        at = WallPoints(points, np.flatnonzero(fittings.mesh.part == part), CLIP * member.depth)
        _springs(fittings, number, at, z, lengths, lengths / len(positions))


def _along_lines(fittings: Fittings, number: int, rows: list[int], lengths: Floats) -> None:
    """On the nodes of a line. Beside a hole, a row's spring is shared by the nodes round it."""
    mesh, positions = fittings.mesh, fittings.member.braces[number].positions
    for position in positions:
        column = mesh.column_at(position)
        nodes, weights = mesh.sample_nodes[rows, column], mesh.sample_weights[rows, column]
        row, corner = np.nonzero(weights > 1e-6)
        shares = lengths[row] * weights[row, corner] / len(positions)
        _springs(
            fittings, number, nodes[row, corner], mesh.stations[rows][row], lengths[row], shares
        )


def _diaphragms(fittings: Fittings, number: int, rows: list[int]) -> None:
    """Every node of these sections is held in its plane."""
    mesh = fittings.mesh
    centre = section_properties(fittings.member.section).shear_center
    for row in rows:
        nodes = np.unique(mesh.sample_nodes[row][mesh.sample_weights[row] > 1e-6])
        (x, y), ones = (mesh.nodes[nodes, :2] - centre).T, np.ones(len(nodes))
        for component, arm in enumerate((-y, x)):
            z = mesh.stations[row] * ones
            fittings.gauges.append(Gauge(len(fittings.connectors), number, component, z, ones, arm))
            fittings.connectors.append(Spring(nodes, math.inf, _AXES[component]))


def _springs(
    fittings: Fittings,
    number: int,
    at: ArrayLike | WallPoints,
    z: Floats,
    lengths: Floats,
    shares: Floats,
) -> None:
    for component, stiffness in enumerate(fittings.member.braces[number].springs):
        if stiffness:
            fittings.gauges.append(Gauge(len(fittings.connectors), number, component, z, lengths))
            spring = Spring(at, stiffness * shares, _AXES[component], rotation=component == 2)
            fittings.connectors.append(spring)
