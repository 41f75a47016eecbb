"""Searches the committed tables for paths that ended in a dip, and runs those columns again.

    python -m benchmarks.studies.dips FOLDER [--sample 20] [--workers N]

Most tables are from a version that stopped at the first fall of 10 %. A column is a suspect if it
peaked nearly elastic, if the same member in another steel recovers from a peak at about its load,
if it lies below the line between a weaker and a stronger steel, or far below the published load.
A random sample of each study runs too, to show how far ordinary loads have moved.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.studies.publish import HERE, markdown
from shellfe.papers.definition import NAMES
from shellfe.papers.reproduction import published_study
from shellfe.studies.engine import run_study
from shellfe.studies.study import Study

_ELASTIC, _ALIKE, _LOW, _MOVED = 0.99, 0.05, -8.0, 3.0


def suspects(table: pd.DataFrame) -> pd.Series:
    """Whether each column may have ended in a dip."""
    recovers = table["first_peak_kN"] < 0.999 * table["Pu_kN"]
    peaks = table[recovers].groupby(["Pcr_kN", "nodes"])["first_peak_kN"].agg(list)
    alike = [
        any(abs(peak / row.Pu_kN - 1) < _ALIKE for peak in peaks.get((row.Pcr_kN, row.nodes), []))
        for row in table.itertuples()
    ]
    elastic = ~(table["first_yield_kN"] < _ELASTIC * table["Pu_kN"])
    low = (table["difference_pct"] < _LOW) | _below_its_series(table)
    return elastic | (~recovers & pd.Series(alike, table.index)) | low


def _below_its_series(table: pd.DataFrame) -> pd.Series:
    low = pd.Series(False, table.index)
    for _, series in table.sort_values("Py_kN").groupby(["Pcr_kN", "nodes"]):
        steels, loads = np.log(series[["Py_kN", "Pu_kN"]].to_numpy().T)
        for k in range(1, len(series) - 1):
            between = np.interp(steels[k], steels[[k - 1, k + 1]], loads[[k - 1, k + 1]])
            low[series.index[k]] = loads[k] < between - _ALIKE
    return low


def search(name: str, folder: Path, sample: int, workers: int | None) -> pd.DataFrame:
    """The suspects and the sample of one study, with their loads before and now."""
    table = pd.read_csv(HERE / f"{name}.csv")
    drawn = table.index.isin(table.sample(sample, random_state=0).index)
    table = table.assign(suspect=suspects(table), drawn=drawn).query("suspect or drawn")
    members = tuple(m for m in published_study(name).members if m.id in set(table["id"]))
    now = run_study(Study(members, title=name), folder / name, workers=workers).frame
    both = table[["id", "suspect", "drawn", "published_Pu_kN"]].assign(before_kN=table["Pu_kN"])
    both = both.merge(now[["id", "Pu_kN", "ending"]]).assign(study=name)
    return both.assign(moved_pct=100 * (both["Pu_kN"] / both["before_kN"] - 1))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sample", type=int, default=20)
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    found = pd.concat(search(name, given.folder, given.sample, given.workers) for name in NAMES)
    print(found.query("suspect").groupby("study")["ending"].value_counts().to_string())
    moved = found.query("drawn").groupby("study")["moved_pct"].agg(["median", "min", "max"])
    print(markdown(moved.round(2).astype(str).reset_index()))
    print(markdown(found[~(found["moved_pct"].abs() < _MOVED)]))
