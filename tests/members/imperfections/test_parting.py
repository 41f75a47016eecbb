import numpy as np
import pytest

import shellfe
from tests.members.small import PLAIN, imperfections, member


def test_an_imperfection_leaves_touching_webs_apart():
    pair = member(
        PLAIN | {"built_up": "back-to-back"},
        length=200,
        size=25,
        fasteners={"pitch": 100},
        imperfection={"mode": "local", "amplitude": "3t", "direction": "inward", "part": 1},
    )
    layout, (imperfection,) = imperfections(pair)
    (x, y, z), moved = layout.nodes.T, layout.nodes + imperfection.offsets
    middle = (x.min() + x.max()) / 2
    webs = [np.flatnonzero(np.isclose(x, middle + side)) for side in (-1, 1)]
    left, right = (web[np.lexsort((y[web].round(6), z[web].round(6)))] for web in webs)
    assert (moved[right, 0] - moved[left, 0]).min() == pytest.approx(0.7 * PLAIN["thickness"])


@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_a_plate_gives_way_to_a_flange_that_rises_by_its_thickness(direction):
    model = member(
        PLAIN,
        size=25,
        member={"length": 300, "load": "web-crippling"},
        bearing={"case": "IOF", "length": 50},
        imperfection={"amplitude": "2t", "direction": direction},
        analysis={"max_steps": 2},
    )
    assert shellfe.run(model).path.highest_factor > 0


def test_an_imperfection_too_large_for_the_parts_to_give_way_is_named():
    nested = member(
        {"web": 70, "flange": 40, "thickness": 0.8, "built_up": "nested"},
        length=200,
        size=14,
        fasteners={"pitch": 100},
        imperfection={"amplitude": "8t", "direction": "inward"},
        analysis={"max_steps": 1},
    )
    with pytest.raises(shellfe.InputError, match=r"imperfection\.amplitude: pushes walls"):
        shellfe.run(nested)
