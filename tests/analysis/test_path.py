from dataclasses import replace

import numpy as np
import pytest

from shellfe import (
    EdgeLoad,
    InputError,
    Material,
    PathOptions,
    Support,
    follow_path,
    solve_buckling,
)
from shellfe.analysis.stepping import hidden_peak
from tests.structures import E, channel, imperfect, square_plate, strip


def bar(material):
    model, ids = strip(along=2)
    supports = [Support(ids[0], "ux uz rx ry"), Support([ids[0, 1]], "uy")]
    loads = [EdgeLoad(ids[-1], (1, 0, 0))]  # the load factor is the stress
    return replace(model, materials=material, supports=supports, loads=loads), ids


def test_a_perfect_strut_leaves_the_straight_path_for_the_elastica():
    model, ids = strip(along=32)
    strut = replace(model, loads=[EdgeLoad(ids[-1], (-0.1, 0, 0))])
    euler = np.pi**2 * E * 10 / 12 / 200**2
    path = follow_path(strut, PathOptions(max_load_factor=1.152 * euler))
    assert (path.status, path.failure_factor) == ("no-peak", None)
    assert not path.negative_pivots[path.load_factors > 1.01 * euler].any()
    assert path.first_peak_factor is None
    # Timoshenko and Gere, table 2-4: a tip slope of 60 degrees and a deflection of 0.593 L.
    assert abs(path.displacements[-1, ids[-1, 0], 2]) == pytest.approx(59.3, rel=5e-3)


def test_a_perfect_plate_goes_on_at_half_its_stiffness():
    model, _ = square_plate(n=12)
    critical = solve_buckling(model).factors[0]
    stations = (1.05 * critical,)
    path = follow_path(model, PathOptions(max_load_factor=1.15 * critical, stations=stations))
    first = np.argmin(abs(path.load_factors - stations[0]))
    slope = 0.1 * critical / (path.travel[-1] - path.travel[first])
    assert slope == pytest.approx(E / 2, rel=0.03)  # Marguerre, for straight edges; 12 x 12 mesh


@pytest.mark.parametrize("fy", [250, 550, 2000])
def test_the_peak_does_not_depend_on_the_step_size(fy):
    model, critical = imperfect(*channel(fy))
    options = PathOptions(critical_factor=critical, symmetry="auto")
    usual, fine = follow_path(model, options), follow_path(model, replace(options, step_scale=0.25))
    assert usual.status == fine.status == "peak"
    assert len(fine.travel) > 1.5 * len(usual.travel)
    assert usual.failure_factor == pytest.approx(fine.failure_factor, rel=3e-3)
    assert not usual.negative_pivots[: usual.first_peak_step].any()
    assert (np.diff(usual.dissipation[usual.peak_step :]) > 0).all()
    assert usual.first_yield_factor == pytest.approx(fine.first_yield_factor, rel=1e-2)


def test_the_strain_limit_waits_for_a_peak_that_has_just_been_passed():
    model, critical = imperfect(*channel(250))
    options = PathOptions(critical_factor=critical, symmetry="auto", step_scale=0.25)
    free = follow_path(model, options)
    strains, peak = free.plastic_strain.max(axis=1), free.peak_step
    assert free.load_factors[peak + 1] > 0.99 * free.failure_factor
    before, after = (
        follow_path(model, replace(options, max_plastic_strain=0.999 * strains[step]))
        for step in (peak, peak + 1)
    )
    assert (before.status, after.failure_factor) == ("no-peak", free.failure_factor)


def test_uniform_flow_is_a_plateau_at_the_yield_stress():
    path = follow_path(
        bar(Material(E, 0.3, ((0, 300),)))[0], PathOptions(large_displacements=False)
    )
    assert path.status == "plateau"
    assert path.failure_factor == pytest.approx(300, rel=1e-5)
    assert path.first_yield_factor == pytest.approx(300, rel=1e-2)


def test_slow_hardening_is_followed_to_its_end():
    steel = Material(E, 0.3, ((0, 1.0), (0.02, 1.05)))
    path = follow_path(bar(steel)[0], PathOptions(large_displacements=False))
    assert (path.status, path.failure_factor) == ("plateau", pytest.approx(1.05, rel=1e-5))


def test_load_control_past_the_limit_gives_no_failure_load():
    model, critical = imperfect(*channel(250))
    peak = follow_path(model, PathOptions(critical_factor=critical)).failure_factor
    path = follow_path(model, PathOptions(control="load", max_load_factor=1.2 * peak))
    assert (path.status, path.failure_factor) == ("not-converged", None)
    assert path.highest_factor == pytest.approx(peak, rel=5e-3)


def test_displacement_control_lands_on_its_target_past_the_peak():
    model, ids = channel(250)
    model, critical = imperfect(model, ids)
    tip = int(ids[8, 1])
    options = PathOptions(
        control="displacement", monitor=(tip, "uy"), max_displacement=6.0, stop_ratio=None
    )
    path = follow_path(model, options)
    assert path.displacements[-1, tip, 1] == pytest.approx(6.0)
    assert path.load_factors[-1] < path.highest_factor
    by_arc = follow_path(model, PathOptions(critical_factor=critical))
    assert path.failure_factor == pytest.approx(by_arc.failure_factor, rel=3e-3)


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"max_steps": 2}, "2 steps"), ({"max_displacement": 0.3}, "displacement reached")],
)
def test_a_limit_before_the_peak_gives_no_failure_load(limit, reason):
    path = follow_path(imperfect(*channel())[0], PathOptions(**limit))
    assert (path.status, path.failure_factor, path.first_peak_factor) == ("no-peak", None, None)
    assert reason in path.reason


def test_an_interruption_keeps_the_path():
    def stop(step):
        if step.number == 3:
            raise KeyboardInterrupt

    path = follow_path(imperfect(*channel())[0], on_step=stop)
    assert (path.status, path.interrupted, path.failure_factor) == ("not-converged", True, None)
    assert len(path.load_factors) == len(path.displacements) == 4


@pytest.mark.parametrize("hardening", [20_000, 2_000, 200])
def test_load_control_turns_the_corner_at_yield(hardening):
    model, ids = bar(Material(E, 0.3, ((0, 200), (1.0, 200 + hardening))))
    options = PathOptions(control="load", max_load_factor=210, large_displacements=False)
    path = follow_path(model, options)
    # A uniform bar, 100 long. The force tolerance counts 210 / 10 times in the plastic strain.
    stretch = 100 * (210 / E + 10 / hardening)
    assert path.displacements[-1, ids[-1, 1], 0] == pytest.approx(stretch, rel=2e-4)


def test_load_control_stops_at_the_plastic_limit():
    options = PathOptions(control="load", max_load_factor=210, large_displacements=False)
    path = follow_path(bar(Material(E, 0.3, ((0, 200),)))[0], options)
    assert (path.status, path.highest_factor) == ("not-converged", pytest.approx(200, rel=1e-2))


def test_unloading_from_a_yielded_state_is_elastic():
    model, ids = bar(Material(E, 0.3, ((0, 200), (0.1, 400))))
    options = PathOptions(control="load", max_load_factor=220, large_displacements=False)
    pulled = follow_path(model, options)
    back = replace(model, dead_loads=[EdgeLoad(ids[-1], (220, 0, 0))])
    back = replace(back, loads=[EdgeLoad(ids[-1], (-1, 0, 0))])
    released = follow_path(back, options, start=pulled.state)
    assert released.load_factors[-1] == 220
    # The table gives a plastic strain of 0.01 at 220 MPa, over a length of 100.
    assert released.displacements[-1, ids[-1, 1], 0] == pytest.approx(1.0, rel=1e-3)


def test_a_model_without_a_load_is_refused():
    with pytest.raises(InputError, match="no load"):
        follow_path(strip()[0])


@pytest.mark.parametrize("top", [0.1, 0.5, 0.8])
def test_the_bound_on_a_hidden_peak_covers_a_parabola(top):
    first, last = -(top**2), -((1 - top) ** 2)
    excess, where = hidden_peak(last - first, 2 * top, -2 * (1 - top))
    assert excess >= -max(first, last)
    assert abs(where - top) <= 0.2
