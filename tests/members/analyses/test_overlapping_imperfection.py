import pytest

import shellfe
from tests.members.small import member


def test_an_imperfection_that_pushes_parts_through_each_other_is_named():
    nested = member(
        {"web": 70, "flange": 40, "thickness": 0.8, "built_up": "nested"},
        length=200,
        size=14,
        fasteners={"pitch": 100},
        imperfection={"amplitude": "3t", "direction": "inward"},
    )
    with pytest.raises(shellfe.InputError, match=r"imperfection\.amplitude: pushes walls"):
        shellfe.run(nested)
