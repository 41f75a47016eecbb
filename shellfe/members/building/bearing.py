"""The plates of a web crippling test, in contact with the flanges."""

from __future__ import annotations

import math

import numpy as np

from shellfe.members.building.fittings import Fittings
from shellfe.members.resolving.bearing import Bearing, Plate
from shellfe.model.constraints import RigidBody, Support
from shellfe.model.contacts import Contact, RigidPlate
from shellfe.model.loads import NodalLoad
from shellfe.sections.properties import section_properties

_WITHIN = 0.2  # of the depth: walls further from a plate's face or its edges never reach it


def add_bearing(fittings: Fittings) -> None:
    """Every plate is loaded. A block at mid-length takes the reaction of EOF."""
    bearing, mesh = fittings.member.load.bearing, fittings.mesh
    if bearing is None:
        return
    for plate in bearing.plates:
        _add_plate(fittings, bearing, plate)
    if bearing.case == "EOF":
        row = fittings.row(fittings.member.length / 2)
        block = np.unique(mesh.sample_nodes[row][mesh.sample_weights[row] > 1e-6])
        fittings.supports.append(Support(block, "ux uy uz"))
    elif bearing.case != "IOF":
        web = mesh.web.nodes
        nearest = web[np.abs(mesh.z[web] - bearing.plates[0].z).argmin()]
        fittings.supports.append(Support([nearest], "uy"))


def _add_plate(fittings: Fittings, bearing: Bearing, plate: Plate) -> None:
    member, mesh = fittings.member, fittings.mesh
    x = section_properties(member.section).centroid[0]
    node = fittings.node((x, plate.level), plate.z)
    fittings.loads.append(NodalLoad([node], (0.0, -plate.side * bearing.webs, 0.0)))
    held = ["ux", "ry", "rz"] + ["rx"] * (not plate.rocks)
    held += ["uz"] * (bearing.grips_along or not plate.clamped)
    fittings.supports.append(Support([node], held))

    reach, along = _WITHIN * member.depth, np.abs(mesh.z - plate.z)
    near = (np.abs(mesh.nodes[:, 1] - plate.level) < reach) & (along < bearing.length / 2 + reach)
    face = RigidPlate(
        fittings.points[-1],
        (0.0, -plate.side, 0.0),
        (0.0, 0.0, 1.0),
        bearing.length,
        math.inf,
        node,
    )
    fittings.contacts.append(Contact(np.flatnonzero(near[mesh.elements].any(axis=1)), face))

    for position in plate.grips:
        if plate.clamped:
            under = np.maximum(np.abs(mesh.s - position), along) <= 0.51 * plate.clamped
            fittings.constraints.append(RigidBody(node, np.flatnonzero(under)))
        else:
            line = mesh.line_at(position)
            fittings.supports.append(Support(line[along[line] <= 0.501 * bearing.length], "ux"))
            if bearing.grips_along:
                fittings.supports.append(Support([line[along[line].argmin()]], "uz"))
