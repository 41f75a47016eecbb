import json
from dataclasses import replace

import pytest

import shellfe
from shellfe.elements.poses import at_rest
from shellfe.linalg.factor import SingularMatrix
from shellfe.members.building.shell_model import build_member
from shellfe.members.resolving.resolve import resolve_burning
from shellfe.members.results.fire_verdict import judge
from shellfe.model.structure import resolve
from shellfe.model.system import System
from tests.members.small import member

UNEVEN = {"flange_top": 600, "flange_bottom": 300}
CRIPPLED = member(
    {"web": 60, "flange": 36, "lip": 12, "thickness": 2, "inner_radius": 3},
    size=18,
    member={"length": 120, "load": "web-crippling"},
    bearing={"case": "ETF", "length": 30},
    analysis={"stop_ratio": 0.97},
)


def burning(ends="fixed", **fire):
    return member(ends=ends, size=30, fire={"load": "50 %"} | fire)


@pytest.fixture(scope="module")
def even():
    return shellfe.fire(burning())


def test_an_evenly_heated_column_fails_where_its_hot_strength_meets_the_load(even):
    hot = shellfe.run(member(size=30, values={"steel.temperature": even.temperature}))
    assert hot.failure_load == pytest.approx(even.load, rel=0.02)  # about 15 K


def test_an_evenly_heated_beam_fails_where_its_hot_strength_meets_the_moment():
    beam = {"member.load": "major-bending"}
    result = shellfe.fire(burning(ends="pinned").with_values(beam))
    assert result.status == "collapsed"
    heated = beam | {"steel.temperature": result.temperature}
    hot = shellfe.run(member(ends="pinned", size=30, values=heated))
    assert hot.failure_load == pytest.approx(result.load, rel=0.02)  # about 15 K


def test_a_web_between_loose_plates_fails_where_its_hot_strength_meets_the_load():
    result = shellfe.fire(CRIPPLED.with_values({"fire": {"load": "2.5 kN"}}))
    hot = shellfe.run(CRIPPLED.with_values({"steel.temperature": result.temperature}))
    # The two load the steel in opposite orders; 3 % of the strength is some 5 degrees here.
    assert hot.failure_load == pytest.approx(2500, rel=0.03)


def test_web_crippling_refuses_a_restraint_and_an_unloaded_expansion():
    with pytest.raises(shellfe.InputError, match=r"fire\.axial_restraint"):
        shellfe.fire(CRIPPLED.with_values({"fire": {"load": "2.5 kN", "axial_restraint": 5000}}))
    with pytest.raises(shellfe.InputError, match=r"temperature\.expansion"):
        shellfe.run(CRIPPLED.with_values({"steel.temperature": UNEVEN}))


def test_a_load_factor_that_is_no_number_reaches_no_table_of_temperatures(even):
    system = System(resolve(even.shell), finite=True)
    with pytest.raises(SingularMatrix):
        system.balance(at_rest(system.size // 6), system.virgin_state(), float("nan"))


def test_a_result_is_stored_whole(even, tmp_path):
    stored = shellfe.load_result(shellfe.save_result(even, tmp_path / "out"))
    assert json.dumps(stored.summary()) == json.dumps(even.summary())


def test_a_path_that_stalls_is_no_failure(even):
    stalled = replace(even.path, status="not-converged", ending="stalled")
    built = build_member(resolve_burning(even.model))
    assert judge(built, stalled, even.load)[0] == "not-converged"


@pytest.mark.parametrize(
    ("fire", "status"),
    [
        ({"load": "101 %"}, "overloaded"),
        ({"duration": "30 s"}, "survived"),
        ({"temperatures": [[0, 100, 100], [5, 100, 100]]}, "survived"),
        ({"temperatures": [[0, 15, 15], [5, 100, 90], [9, 10, 10], [12, 5, 5]]}, "survived"),
    ],
)
def test_a_member_that_does_not_fail_in_its_fire_has_no_time(fire, status):
    result = shellfe.fire(burning(**fire))
    assert (result.status, result.time, result.temperature) == (status, None, None)


def test_restraint_raises_the_force_until_it_returns_to_the_load(even):
    result = shellfe.fire(burning(axial_restraint="30 kN/mm"))
    force = result.history.force
    assert force.max() > 1.3 * result.load
    assert force[-1] == pytest.approx(result.load)
    assert result.history.shortening[0] == pytest.approx(even.history.shortening[0], rel=1e-3)


def test_a_member_bows_towards_its_hot_flange_whichever_that_is():
    top, bottom = (
        shellfe.fire(burning("pinned", exposed=f"flange-{s}", duration=20))
        for s in ("top", "bottom")
    )
    assert top.history.bow[-1, 1] > 0 > bottom.history.bow[-1, 1]
    assert top.time == pytest.approx(bottom.time, rel=0.01)


def test_time_must_rise():
    with pytest.raises(shellfe.InputError, match="row 3: time runs backward"):
        burning(temperatures=[[0, 20, 20], [10, 400, 300], [5, 500, 400]])


def test_equal_flanges_give_the_strength_of_one_temperature():
    one, two = (
        shellfe.run(member(ends="pinned", size=30, values={"steel.temperature": temperature}))
        for temperature in (500, dict.fromkeys(UNEVEN, 500))
    )
    assert two.failure_load == pytest.approx(one.failure_load, rel=0.01)
    assert two.dsm.nominal == pytest.approx(one.dsm.nominal)


@pytest.mark.parametrize("ends", ["pinned", "fixed"])
def test_strips_and_shells_have_the_same_uneven_modulus(ends):
    from shellfe.members.resolving.resolve import resolve_member
    from shellfe.members.standards.elastic import strip_loads

    model = member(ends=ends, values={"steel.temperature": UNEVEN})
    shell = shellfe.buckle(model, 1).modes[0].load
    assert strip_loads(resolve_member(model)).lowest == pytest.approx(shell, rel=0.03)  # the mesh
