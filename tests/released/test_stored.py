"""Each folder here holds what one release wrote. Every later release must open all of it."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import netgen

RELEASES = sorted(path for path in Path(__file__).parent.iterdir() if (path / "network.yaml").exists())
YEAR = 365.25 * 86400


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


@pytest.mark.parametrize("network", ["network.yaml", "kept", "run/network"])
def test_a_spec_and_its_built_packages_recombine_as_the_closed_form_says(stored, network):
    result = netgen.evolve(stored / "zone.yaml", network=str(stored / network))
    np.testing.assert_allclose(result["H+"], 1 / (1 + 2.6e-13 * 1e4 * np.array([1, 100]) * YEAR), rtol=1e-5)


def test_a_one_zone_result_reopens(stored):
    expected = 2.6e-13 * (1e4 / (1 + 2.6e-9 * 100 * YEAR)) ** 2
    assert netgen.explain(stored / "zone.csv").species["H"].net == pytest.approx(expected, rel=1e-4)


def test_a_snapshot_opens_whole_and_starts_another_run(stored):
    run = netgen.Run(stored / "run")
    with h5py.File(stored / "run" / "snapshots" / "000001.h5") as file:
        assert np.array_equal(run.snapshot().n.sel(species="H+"), file["species/H+"])
        assert np.array_equal(run.history().heat[1:], file["history/heat"])
        np.testing.assert_allclose(run.mean().mass_flux_r, file["mean/mass_flux_r"], rtol=1e-14)
    settings = {"initial.file": stored / "run", "time.end": "1 s"}
    again = netgen.run_model(stored / "model.yaml", stored / "again", settings=settings, progress=False)
    np.testing.assert_allclose(again.snapshot(0).density, run.snapshot().density, rtol=1e-12)


def test_a_checkpoint_resumes_with_its_budgets_closed(stored):
    later = {"time.end": "0.2 yr"}
    resumed = netgen.run_model(stored / "run", stored / "run", settings=later, resume=True, progress=False)
    assert resumed.times_yr == pytest.approx([0, 0.1, 0.2])
    assert resumed.summary["element_drift"] < 1e-12 and resumed.summary["energy_mismatch"] < 0.02
    fresh = netgen.run_model(stored / "model.yaml", stored / "fresh", progress=False)
    # Another processor or a better scheme may change the digits.
    np.testing.assert_allclose(resumed.history().absorbed[-1], fresh.history().absorbed[-1], rtol=0.05)
