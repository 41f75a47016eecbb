"""The committed tables of the five studies against a fixed sample that is run again."""

from pathlib import Path

import pandas as pd
import pytest

from shellfe.members.analyses.run import run
from shellfe.papers.reproduction import published_study

TABLES = Path(__file__).parents[2] / "benchmarks" / "studies"

SAMPLE = [
    ("supports", "C75-F-fy550"),
    ("supports", "C100-P-fy700"),
    ("supports", "R75-FF-fy250"),
    ("ldg", "C7-fy355"),
    ("ld", "channel_100x55x10x2.4_L620_fy350"),
    ("ld", "hat_100x50x10x2.4_L620_fy150"),
    ("bolted", "P_F-100x100-fy0407-i010"),
    ("bolted", "P_B-130x91-fy0440-i010"),
    ("fire", "C200x140-F-T600-l1.10"),
    ("fire", "C200x140-P-T20-l1.60"),
]


@pytest.mark.parametrize(("study", "member"), SAMPLE)
def test_a_column_gives_its_committed_result(study, member):
    committed = pd.read_csv(TABLES / f"{study}.csv", index_col="id").loc[member]
    (column,) = published_study(study, only=member).members
    summary = run(column.model, path_participation=False).summary()
    assert summary["Pcr_kN"] == pytest.approx(committed["Pcr_kN"], rel=1e-4)  # six digits are kept
    # Another processor may take other steps, and the step size may move a peak by 0.3 %.
    assert summary["Pu_kN"] == pytest.approx(committed["Pu_kN"], rel=3e-3)
    assert summary["failure_mode"] == committed["failure_mode"]
