"""Symmetry with connectors, bodies, equations and contact. The whole model gives the expected."""

import math
from dataclasses import replace

import numpy as np
import pytest

from shellfe import (
    Contact,
    DistributingCoupling,
    EdgeLoad,
    Equation,
    Fastener,
    LoadSlip,
    Mesh,
    NodalLoad,
    PathOptions,
    RigidBody,
    RigidPlane,
    RigidPlate,
    Spring,
    Support,
    WallPoints,
    follow_path,
    solve_buckling,
)
from tests.analysis.test_symmetry import planes
from tests.structures import channel

X, Y, Z = np.eye(3)
LENGTH, RINGS = 450.0, 12


def column(pinned=True, bow=0.3):
    """The channel, with flanges that open towards mid-length."""
    model, ids = channel(fy=300, rings=RINGS, pinned=pinned)
    x, y, z = model.mesh.nodes.T
    nodes = model.mesh.nodes + np.outer(bow * x / 75 * y / 37.5 * np.sin(np.pi * z / LENGTH), Y)
    return replace(model, mesh=Mesh(nodes, model.mesh.elements)), ids


def with_nodes(model, *points):
    count, nodes = len(model.mesh.nodes), np.vstack([model.mesh.nodes, points])
    return replace(model, mesh=Mesh(nodes, model.mesh.elements)), range(count, len(nodes))


def sprung(stiffness=200.0, place=300.0, strength=60.0, gap=False):
    """Springs on nodes, and on patches that straddle both planes."""
    model, ids = column()
    patches = WallPoints([(0, 0, 150), (0, 0, 225), (0, 0, place)], diameter=25.0)
    law = LoadSlip([-1, 0, 1], [-5, 0, 50], elastic=True) if gap else 20.0
    springs = [
        Spring(ids[[3, 6, 9], 1], [200.0, 50.0, stiffness], Y, strength=[60, 60, strength]),
        Spring(ids[[9, 6, 3], -2], [200.0, 50.0, 200.0], Y, strength=60.0),
        Spring(patches, math.inf, X),
        Spring(patches, 1e5, Z, rotation=True),
        Spring(ids[6, [0, -1]], law, Y),
    ]
    return replace(model, connectors=springs)


def knife_edges(offset=30.0, rotations=True):
    model, ids = column()
    model, (first, second) = with_nodes(model, (33, 0, -30), (33, 0, LENGTH + offset))
    return replace(
        model,
        supports=[Support([first, second], "ux uy rx rz"), model.supports[1]],
        loads=[NodalLoad([first, second], [Z, -Z])],
        constraints=[RigidBody(first, ids[0]), RigidBody(second, ids[-1], rotations)],
    )


def turning_ends(share=1.0):
    """Plane ends on two lopsided masters, and a sprung node that follows both flanges."""
    model, ids = column()
    model, (follower,) = with_nodes(model, (20, 0, LENGTH / 2))
    equations = [
        Equation([(n, "uz", 1.0), (end[1], "uz", -x / 75), (end[5], "uz", x / 75 - 1)])
        for end in ids[[0, -1]]
        for n, x in zip(end, model.mesh.nodes[end, 0], strict=True)
        if n not in end[[1, 5]]
    ]
    top, bottom = ids[RINGS // 2, [2, -3]]
    for way in ("ux", "uy"):
        equations.append(Equation([(follower, way, -2.0), (top, way, share), (bottom, way, 1.0)]))
    springs = [Spring([follower, follower], 500.0, [X, Y])]
    return replace(model, constraints=equations, connectors=springs)


def platens(friction=0.0, tilt=0.0):
    model, ids = column()
    model, ends = with_nodes(model, (33, 0, 0), (33, 0, LENGTH))
    rows = [np.flatnonzero(np.isin(model.mesh.elements, ids[r]).any(axis=1)) for r in (0, -1)]
    return replace(
        model,
        supports=[*model.supports, Support(list(ends), "ux uy rx ry rz")],
        loads=[NodalLoad(list(ends), [Z, -Z])],
        contacts=[
            Contact(rows[0], RigidPlane((5, 7, 0), Z, ends[0])),
            Contact(rows[1], RigidPlane((33, 0, LENGTH), (tilt, 0, -1), ends[1]), friction),
        ],
    )


def crippled(length=150.0, shift=0.0):
    model, _ = column(bow=0.0)
    model, plates = with_nodes(model, (20, 38.5, 225), (20, -38.5, 225))
    middle = model.mesh.nodes[model.mesh.elements].mean(axis=1)
    top, bottom = (np.flatnonzero(sign * middle[:, 1] > 37) for sign in (1, -1))
    web = np.flatnonzero((model.mesh.nodes == (0, 0, 225)).all(axis=1))
    return replace(
        model,
        supports=[*model.supports, Support(list(plates), "ux uz rx ry rz"), Support(web, "uy")],
        loads=[NodalLoad(list(plates), [-Y, Y])],
        contacts=[
            Contact(top, RigidPlate((20, 38.5, 225), -Y, Z, 150.0, math.inf, plates[0])),
            Contact(bottom, RigidPlate((9, -38.5, 225 + shift), Y, Z, length, math.inf, plates[1])),
        ],
    )


def built_up(place=390.0, stiffness=5e3, strength=400.0, left_out=0):
    """Two channels back to back, one loaded more, with screws on and off both planes."""
    one, ids = column()
    count, elements = len(one.mesh.nodes), np.arange(len(one.mesh.elements))
    nodes = np.vstack([one.mesh.nodes, one.mesh.nodes * (-1, 1, 1) - 2 * X])
    model = replace(
        one, mesh=Mesh(nodes, np.vstack([one.mesh.elements, one.mesh.elements + count]))
    )
    others = elements + len(elements)
    screws = [(-1, y, z) for y in (-20, 0, 20) for z in (60, 225)]
    screws += [(-1, -20, 390), (-1, 20, 390), (-1, 0, place)]
    laws = [5e3] * 8 + [stiffness], [400.0] * 8 + [strength]
    return replace(
        model,
        supports=[*one.supports, Support(ids[[0, -1]] + count, "ux uy")],
        loads=[*one.loads, EdgeLoad(ids[0] + count, Z / 270), EdgeLoad(ids[-1] + count, -Z / 270)],
        connectors=[Fastener(screws, elements, others, 5.0, *laws)],
        contacts=[Contact(elements, np.delete(others, [6] * left_out), stiffness_scale=0.01)],
    )


def pinched():
    """The flanges are pushed together until the lips, each the other's image, meet."""
    model, ids = column(bow=0.0)
    nodes = model.mesh.nodes.copy()
    nodes[ids[:, [0, 1, -2, -1]], :2] = (90, 1.2), (75, 1.2), (75, -1.2), (90, -1.2)
    return replace(
        model,
        mesh=Mesh(nodes, model.mesh.elements),
        loads=[NodalLoad(ids[RINGS // 2, [1, -2]], [-Y, Y])],
        contacts=[Contact()],
    )


def assert_same_joints(part, whole, step=-1):
    if whole.joints is None:
        return
    assert (part.joints.source == whole.joints.source).all()
    for name in ("forces", "slips", "contact_forces", "contact_normal", "pressure"):
        own, expected = (getattr(each.joints, name)[step] for each in (part, whole))
        # The steps differ, and so does a history of slip or of plastic flow.
        assert own == pytest.approx(expected, abs=5e-3 * float(abs(expected).max(initial=1e-3))), (
            name
        )


MODELS = [sprung, knife_edges, turning_ends, platens, crippled, built_up]


@pytest.mark.parametrize("build", MODELS)
def test_the_classes_together_give_every_mode(build):
    model = build()
    assert planes(model) == "yz"
    whole, parts = (solve_buckling(model, 8, symmetry=choice) for choice in ("off", "auto"))
    assert parts.factors == pytest.approx(whole.factors, rel=1e-5)
    assert abs(parts.modes[..., :3]) == pytest.approx(abs(whole.modes[..., :3]), abs=2e-3)


@pytest.mark.parametrize("build", MODELS)
def test_a_part_gives_the_failure_load_and_the_forces_of_the_whole(build):
    model = build()
    whole = follow_path(model, PathOptions(stop_ratio=0.97))
    part = follow_path(model, PathOptions(stop_ratio=0.97, symmetry="auto"))
    assert part.symmetry
    assert part.failure_factor == pytest.approx(whole.failure_factor, rel=2e-3)
    options = PathOptions(max_load_factor=0.7 * whole.failure_factor)
    whole, part = follow_path(model, options), follow_path(model, replace(options, symmetry="auto"))
    assert part.symmetry == ("y", "z")
    assert_same_joints(part, whole)
    assert part.travel[-1] == pytest.approx(whole.travel[-1], rel=1e-3)
    assert part.reactions == pytest.approx(whole.reactions, abs=1e-3 * options.max_load_factor)


def test_contact_that_never_closes_changes_no_step():
    model, options = column()[0], PathOptions(symmetry="auto", stop_ratio=0.97)
    plain, idle = (follow_path(replace(model, contacts=c), options) for c in ([], [Contact()]))
    assert idle.symmetry == plain.symmetry != ()
    assert idle.load_factors == pytest.approx(plain.load_factors, rel=1e-9)  # rounding
    assert not idle.joints.contact_normal.any()


@pytest.mark.parametrize(("load", "kept"), [(300.0, ("y", "z")), (1500.0, ("z",))])
def test_a_wall_meets_its_own_image(load, kept):
    # Under the larger load the lips give way to one side, in the whole model too.
    options = PathOptions(max_load_factor=load, critical_factor=1e4)
    whole, part = (follow_path(pinched(), replace(options, symmetry=s)) for s in ("off", "auto"))
    assert part.symmetry == kept
    assert whole.joints.contact_normal[-1, 0] > 100
    assert part.joints.contact_normal[-1] == pytest.approx(
        whole.joints.contact_normal[-1], rel=1e-3
    )


@pytest.mark.parametrize(
    ("build", "change", "left"),
    [
        (sprung, {"stiffness": 200.001}, ""),
        (sprung, {"strength": 60.001}, ""),
        (sprung, {"place": 300.001}, "y"),
        (sprung, {"gap": True}, "z"),
        (knife_edges, {"offset": 30.001}, "y"),
        (knife_edges, {"rotations": False}, "y"),
        (turning_ends, {"share": 1.000001}, "z"),
        (platens, {"friction": 1e-3}, "y"),
        (platens, {"tilt": 1e-6}, "y"),
        (crippled, {"length": 150.001}, "z"),
        (crippled, {"shift": 0.001}, ""),
        (built_up, {"place": 390.001}, "y"),
        (built_up, {"stiffness": 5000.01}, "y"),
        (built_up, {"strength": 400.001}, "y"),
        (built_up, {"left_out": 1}, ""),
    ],
)
def test_a_fitting_without_an_exact_image_rules_the_plane_out(build, change, left):
    assert planes(build(**change)) == left


def test_a_repeated_spring_needs_as_many_images():
    model, ids = column()
    assert planes(replace(model, connectors=[Spring(ids[[3, 3, 9], 7], 10.0, X)])) == "y"


def test_a_point_midway_between_two_walls_holds_only_one():
    model, _ = column()
    spring = Spring(WallPoints([(75, 0, 225)]), 10.0, X)
    assert planes(replace(model, connectors=[spring])) == "z"


def test_a_distributing_coupling_rules_every_plane_out():
    model, ids = column()
    model, (node,) = with_nodes(model, (30, 0, 225))
    assert planes(replace(model, constraints=[DistributingCoupling(node, ids[6])])) == ""


@pytest.mark.parametrize(("stiffness", "kept"), [(20.0, True), (math.inf, False)])
def test_the_guard_sees_a_column_buckle_between_its_braces(stiffness, kept):
    # A stiff brace at mid-length leaves two half-waves, which the symmetric half cannot show.
    model, ids = channel(fy=500, length=6000, rings=20, pinned=True)
    braces = [Spring(ids[10, [5, 9]], stiffness / 10, X), Spring(ids[1:-1, [2, 7, 12]], 1e3, Y)]
    model = replace(model, connectors=braces)
    critical = solve_buckling(model).factors[0]
    options = PathOptions(critical_factor=critical, stop_ratio=0.97)
    whole, part = follow_path(model, options), follow_path(model, replace(options, symmetry="auto"))
    assert ("z" in part.symmetry) == kept
    assert part.failure_factor == pytest.approx(whole.failure_factor, rel=2e-3)
