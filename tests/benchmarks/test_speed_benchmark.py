"""The benchmark's bookkeeping. Nothing here is timed."""

import numpy as np
import pytest

from benchmarks import measures, probes, records, tables
from benchmarks.columns import COLUMNS, varied
from benchmarks.peers.job import History, Job
from benchmarks.processes import ROOT, MeasurementError, measure
from shellfe.members.description import Model


def outcome(seconds, strength):
    loads = {"Pcr_kN": 210.0, "Pu_kN": strength, "highest_load_kN": 180.0}
    costs = {"solve_cpu_s": seconds, "cpu_s": 2 * seconds, "peak_MB": 300, "iterations": 30}
    return records.stamped(loads | costs | {"status": "peak" if strength else "not converged"})


@pytest.mark.parametrize("name", COLUMNS)
def test_every_column_is_a_valid_model(name):
    assert Model(**COLUMNS[name]).analysis.symmetry == "off"


def test_a_peer_gets_the_same_column_and_imperfection(tmp_path):
    probes.job(varied("reference", {"mesh.size": 25}), tmp_path / "job.npz")
    job = Job.load(tmp_path / "job.npz")
    assert job.yield_load == pytest.approx(550 * 2 * (3 * 75 + 2 * 10))
    assert job.shares.sum() == pytest.approx(1)
    assert job.nodes[job.centre, 2] == pytest.approx(225)
    assert np.ptp(job.nodes[job.grid, 2], axis=1).max() == 0
    assert job.imperfect(-7 * job.offsets) == pytest.approx(job.nodes + job.offsets)


def test_a_peers_last_step_is_no_failure_load():
    assert History([1e3, 2e3]).record("", 1.0)["Pu_kN"] is None
    assert History([1e3, 2e3, 1.9e3]).record("", 1.0)["Pu_kN"] == 2


def test_a_missing_peer_is_reported(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    found = measures.peers(measures.Selection(["coarse"], ["calculix"], 1))
    assert "not installed" in tables.render({n: records.stamped(r) for n, r in found})["peers"]


def test_a_failed_process_is_an_error():
    with pytest.raises(MeasurementError, match="No module named"):
        measure("benchmarks.absent")


def test_only_finished_runs_have_a_ratio():
    results = {
        "peers/reference/shellfe": outcome(0.5, 181.0),
        "peers/reference/calculix": outcome(60.0, 182.0),
        "peers/reference/opensees": outcome(90.0, None),
    }
    assert [row[-1] for row in tables.peers(results)[1:]] == ["", "120", ""]
    assert [row[-1] for row in tables.command(results)[1:]] == ["120", "60"]


def test_variants_are_compared_round_by_round():
    one, two = ({"seconds": 4.0, "rounds": rounds} for rounds in ([4, 8, 3], [2, 5, 2]))
    rows = tables.workers({"workers/1": one, "workers/2": two})
    assert [row[-1] for row in rows[1:]] == ["1", "1.60 (1.50 to 2.00)"]


def test_the_page_shows_the_stored_records(tmp_path):
    page, copy = ROOT / "docs" / "performance.md", tmp_path / "page.md"
    copy.write_text(page.read_text())
    rendered = tables.render(records.read(ROOT / "benchmarks" / "results.json"))
    tables.update_page(copy, rendered)
    assert copy.read_text() == page.read_text()
    assert all(table in page.read_text() for table in rendered.values())
