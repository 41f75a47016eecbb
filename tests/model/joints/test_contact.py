"""Contact in each analysis. Expected values are those of beams and statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks.verification import shapes
from benchmarks.verification.joints import BENDING, STEEL, TIP, patch_model, stacked, together
from benchmarks.verification.large import follow
from shellfe import (
    EdgeLoad,
    InputError,
    Mesh,
    NodalLoad,
    Pressure,
    ShellModel,
    Support,
    solve_buckling,
    solve_linear,
)
from shellfe.io.results.codec import decode, encode
from shellfe.model.connectors import LoadSlip, Spring
from shellfe.model.contacts import Contact, RigidCylinder, RigidPlane, RigidPlate

MESH, (IDS,), _ = together([(shapes.rectangle(100, 10, 20, 1), (0, 0, 0))], [(50, 5, 3)])
LOOSE = len(MESH.nodes) - 1
HINGES = [Support(IDS[[0, -1]], "uy uz"), Support(IDS[0], "ux")]
FLOOR = RigidPlane((0, 0, -0.5), (0, 0, 1))


def test_a_gap_closes_in_a_linear_analysis_whatever_the_orientation_and_units():
    model, _, lower = stacked(0.5, 1.5 / TIP)
    turn, size, load = Rotation.random(random_state=2).as_matrix(), 1e-3, model.loads[0]
    mesh = Mesh(size * model.mesh.nodes @ turn.T, model.mesh.elements)
    other = replace(
        model, mesh=mesh, thickness=size, loads=[replace(load, force=size * turn @ load.force)]
    )
    plain = solve_linear(model).displacements[lower, 2]
    assert plain == pytest.approx(-0.5, rel=5e-3)
    assert solve_linear(other).displacements[lower, :3] @ turn[:, 2] / size == pytest.approx(
        plain, rel=1e-4
    )


def test_no_step_passes_through_a_wall():
    model, upper, lower = stacked(3.0, 30 / TIP)
    moved = follow(replace(model, contacts=[Contact()]), 1.0).displacements[-1, :, 2]
    assert moved[lower] == pytest.approx(-27 / 2, rel=0.04)  # beams of small deflection
    assert moved[upper] - moved[lower] == pytest.approx(-3, rel=0.1)


def over_a_pin(place, gap):
    pin = Contact(None, RigidCylinder((place, 0, -1 - gap), (0, 1, 0), 0.5))
    loads = [EdgeLoad(IDS[-1], (0, 0, -1.5))]
    return follow(ShellModel(MESH, 1.0, STEEL, [Support(IDS[0])], loads, contacts=[pin]), 1.0)


def test_no_step_passes_through_a_pin():
    path = over_a_pin(80, 0.3)
    assert path.displacements[-1, IDS[16], 2] == pytest.approx(-0.3, abs=0.01)  # the penalty
    assert not path.warnings


def test_a_pin_that_slips_between_the_points_of_a_coarse_wall_is_named():
    (warning,) = over_a_pin(82.5, 0.3).warnings
    assert "the cylinder of contacts[0] passes through a wall" in warning


def test_a_loose_roller_crosses_its_clearance_and_loads_a_beam():
    roller = Contact(None, RigidCylinder((50, 5, 3), (0, 1, 0), 2.0, LOOSE))
    supports = [*HINGES, Support(LOOSE, "ux uy rx ry rz")]
    model = ShellModel(
        MESH, 1.0, STEEL, supports, [NodalLoad(LOOSE, (0, 0, -8))], contacts=[roller]
    )
    for found in (follow(model, 1.0).displacements[-1], solve_linear(model).displacements):
        assert found[LOOSE, 2] == pytest.approx(-0.5 - 8 * TIP / 16, rel=0.01)


def test_a_plate_bears_on_a_bending_beam_with_its_edges():
    plate = Contact(None, RigidPlate((50, 5, 0.5), (0, 0, -1), (1, 0, 0), 40, math.inf, LOOSE))
    model = ShellModel(MESH, 1.0, STEEL, HINGES, [NodalLoad(LOOSE, (0, 0, -8))], contacts=[plate])
    under_loads = 4 * 30**2 * (300 - 4 * 30) / (6 * BENDING)  # of four-point bending
    assert follow(model, 1.0).displacements[-1, LOOSE, 2] == pytest.approx(-under_loads, rel=0.01)


def test_a_pressed_strip_slides_at_the_limit_of_friction():
    model = ShellModel(
        MESH,
        1.0,
        STEEL,
        [Support(IDS[-1], "ux", 20.0)],
        dead_loads=[Pressure(-1.0)],
        contacts=[Contact(None, FLOOR, 0.2)],
    )
    assert follow(model, 1.0).joints.contact_forces[-1, 0] == pytest.approx(
        [-200, 0, 1000], abs=0.1
    )


def test_faces_are_closed_in_buckling_only_where_they_press():
    column = ShellModel(MESH, 1.0, STEEL, HINGES, [EdgeLoad(IDS[-1], (-0.1, 0, 0))])
    lying = replace(column, contacts=[Contact(None, FLOOR)])
    free = solve_buckling(column).factors[0]
    assert solve_buckling(lying).factors[0] == pytest.approx(free)
    assert solve_buckling(replace(lying, dead_loads=[Pressure(-1.0)])).factors[0] > 100 * free


def test_flat_ends_on_platens_buckle_as_clamped_ones():
    platens = RigidPlane((0, 0, 0), (1, 0, 0)), RigidPlane((100, 0, 0), (-1, 0, 0), LOOSE)
    supports = [Support(LOOSE, "uy uz rx ry rz")]
    contacts = [Contact(None, platen, 0.3) for platen in platens]
    model = ShellModel(
        MESH, 1.0, STEEL, supports, [NodalLoad(LOOSE, (-1, 0, 0))], contacts=contacts
    )
    clamped = replace(
        model,
        supports=[Support(IDS[0]), Support(IDS[-1], "uy uz rx ry rz")],
        loads=[EdgeLoad(IDS[-1], (-0.1, 0, 0))],
        contacts=(),
    )
    assert solve_buckling(model).factors[0] == pytest.approx(
        solve_buckling(clamped).factors[0], rel=0.01
    )


def test_a_body_that_is_pulled_off_is_not_held():
    model = patch_model()[0]
    with pytest.raises(InputError, match="nothing holds"):
        follow(replace(model, loads=[replace(model.loads[0], value=10.0)]), 1.0)


def test_parts_that_start_inside_each_other_are_named():
    with pytest.raises(InputError, match="the walls overlap near node"):
        solve_linear(stacked(-1.0, 1.0)[0])
    with pytest.raises(InputError, match="inside or behind the obstacle"):
        solve_linear(
            ShellModel(
                MESH,
                1.0,
                STEEL,
                HINGES,
                contacts=[Contact(None, replace(FLOOR, normal=(0, 0, -1)))],
            )
        )


def test_a_model_and_the_forces_of_its_joints_are_stored():
    model = replace(patch_model()[0], connectors=[Spring([0], LoadSlip([1.0], [5.0]), (0, 0, 1))])
    path, arrays = follow(model, 1.0), {}

    def store(name, array):
        arrays[name] = array
        return name

    opened, again = decode(encode((model, path), store), arrays.get)
    assert (again.joints.forces == path.joints.forces).all()
    assert follow(opened, 1.0).joints.contact_forces == pytest.approx(again.joints.contact_forces)


def test_in_linear_geometry_a_wall_that_slides_past_another_meets_nothing():
    """It moves by more than an element, towards facets that it does not face."""
    model = stacked(0.5, 0.0)[0]
    upper = np.flatnonzero(model.mesh.nodes[:, 2] > 1)
    lower = np.flatnonzero(model.mesh.nodes[:, 2] < 1)
    moved = [Support(lower), Support(upper, "uy uz rx ry rz"), Support(upper, "ux", 8.0)]
    assert not solve_linear(replace(model, supports=moved, loads=[])).joints.contact_normal.any()
