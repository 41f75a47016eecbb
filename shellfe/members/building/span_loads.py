"""Loads along the span, brought into the section without crushing a wall."""

from __future__ import annotations

import numpy as np

from shellfe._arrays import Floats, tributary
from shellfe.members.building.fittings import Fittings
from shellfe.members.resolving.loads import SpanLoad
from shellfe.model.constraints import RigidBody
from shellfe.model.loads import NodalLoad

_ARMS = 12
"""A uniform load's height acts through this many arms along the member."""


def add_span_load(fittings: Fittings) -> None:
    """The load enters as a shear flow, as through a cleat on the walls, with an arm for its height.

    Sheeting brings a uniform load straight to its wall instead.
    """
    load, mesh = fittings.member.load.span, fittings.mesh
    if load is None:
        return
    down = load.line * tributary(mesh.stations)
    for z, force in load.forces:
        down[fittings.row(z)] += force
    if load.positions:
        pattern = np.zeros_like(mesh.outline)
        pattern[[mesh.column_at(s) for s in load.positions], 1] = 1 / len(load.positions)
    else:
        _, along_y, twist = fittings.flows
        pattern = along_y + load.point[0] * twist
        _add_arms(fittings, load, float(np.vdot(pattern, mesh.outline)), down)
    rows = np.flatnonzero(down)
    nodes, forces = fittings.on_nodes(rows, -down[rows, None, None] * pattern)
    fittings.loads.append(NodalLoad(nodes, np.column_stack([forces, np.zeros(len(nodes))])))


def _add_arms(fittings: Fittings, load: SpanLoad, height: float, down: Floats) -> None:
    """Moves the load up to its point from ``height``, where the flow acts when the section twists.

    Each arm carries the load at its tip and the opposite at its foot, so it does nothing before.
    """
    x, y = load.point
    if abs(y - height) < 1e-6 * fittings.member.depth:
        return
    stations = fittings.mesh.stations
    places = [z for z, _ in load.forces] or fittings.spaced(_ARMS)
    for row, force in zip(*fittings.lumped(down, places), strict=True):
        foot, tip = fittings.follower(row, (x, height)), fittings.node((x, y), stations[row])
        fittings.constraints.append(RigidBody(foot, [tip]))
        fittings.loads.append(NodalLoad([foot, tip], [(0.0, force, 0.0), (0.0, -force, 0.0)]))
