"""Cross sections and shielding, against values worked out from the cited papers without this compiler.

The values have three or four digits, which sets each tolerance.
"""

import numpy as np
import pytest

from tests.netgen.plain import built

BINS = (7.0, 12.0, 25.0, 1000.0)
PUMPING = "H2 -> H2* | H2 -> H + H"
OH_DISSOCIATION = "OH -> O + H | OH -> O* + H"


def close(value, rel=1e-3):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("label", "sigmas"),
    [
        ("H -> H+ + e-", (0, 0, 1.183e-18, 1.141e-23)),
        ("He -> He+ + e-", (0, 0, 7.247e-18, 3.350e-22)),
        ("C -> C+ + e-", (0, 1.762e-17, 7.276e-18, 4.372e-20)),
        ("O -> O+ + e-", (0, 0, 1.187e-17, 1.215e-19)),
        ("S -> S+ + e-", (0, 3.650e-17, 1.119e-17, 1.271e-19)),
        ("Si -> Si+ + e-", (0, 1.969e-17, 5.911e-19, 7.151e-20)),
        ("Fe -> Fe+ + e-", (0, 2.394e-18, 4.257e-18, 8.394e-19)),
        ("He+ -> He+", (0, 0, 0, 2.704e-22)),
        ("C+ -> C+", (0, 0, 0, 4.411e-20)),
        ("O+ -> O+", (0, 0, 0, 1.224e-19)),
        ("S+ -> S+", (0, 0, 0, 1.280e-19)),
        ("Si+ -> Si+", (0, 0, 0, 7.232e-20)),
        ("Fe+ -> Fe+", (0, 0, 0, 8.423e-19)),
        (PUMPING, (0, 2.8e-17, 0, 0)),
        ("H2* -> H + H", (0, 8.1e-19, 0, 0)),
        ("H2 -> H + H+ + e-", (0, 0, 4.302e-18, 3.372e-23)),
        ("H2* -> H + H+ + e-", (0, 0, 4.302e-18, 3.372e-23)),
        ("CO -> C + O", (0, 1.2e-17, 0, 0)),
        ("CO -> C+ + O + e-", (0, 0, 2.09e-17, 1.65e-19)),
        (OH_DISSOCIATION, (2.8e-19, 5.5e-18, 0, 0)),
        ("OH -> O + H+ + e-", (0, 0, 1.3e-17, 1.22e-19)),
        ("H2O -> OH + H", (2.7e-18, 7.4e-18, 0, 0)),
        ("H2O -> OH + H+ + e-", (0, 0, 1.87e-17, 1.22e-19)),
        ("Gr+ -> Gr+", (2.71e-16, 6.44e-16, 4.86e-16, 2.90e-18)),
    ],
)
def test_cross_sections_in_the_four_bins(wg17, label, sigmas):
    assert [wg17.sigma(energy)[label] for energy in BINS] == close(sigmas, 5e-3)


@pytest.mark.parametrize(
    ("label", "energy", "heat"),
    [
        ("H -> H+ + e-", 25, 11.4),
        ("He -> He+ + e-", 25, 0.41),
        ("O -> O+ + e-", 1000, 986.38),
        (PUMPING, 12, 0.04),
        ("H2* -> H + H", 12, 0.4),
        ("H2 -> H + H+ + e-", 25, 6.92),
        ("H2* -> H + H+ + e-", 25, 9.52),
        ("CO -> C + O", 12, 0),
        ("CO -> C+ + O + e-", 25, 2.65),
        (OH_DISSOCIATION, 7, 1.295),
        ("H2O -> OH + H", 7, 0.935),
        ("Gr -> Gr+ + e-", 7, 2.6),
        ("Gr- -> Gr + e-", 12, 7.6),
    ],
)
def test_heat_per_event(wg17, label, energy, heat):
    assert wg17.photon_heat(energy)[label] == close(heat, 1e-9)


def test_no_photon_gives_more_heat_than_it_has(wg17):
    for energy in np.geomspace(1, 1e4, 120):
        sigma, heat = (np.array(list(f(energy).values())) for f in (wg17.sigma, wg17.photon_heat))
        assert (sigma >= 0).all()
        assert ((heat >= 0) & (heat <= energy))[sigma > 0].all()


def test_x_ray_opacity_of_the_initial_gas(wg17):
    abundances = wg17.state(1.0, wg17.module.ABUNDANCES)[wg17.module.ABSORBERS]
    assert abundances @ wg17.module.cross_sections(1000.0)[0] == close(9.9e-23, 0.01)


def test_branches_share_the_absorptions(wg17):
    k = wg17.k(100, photon_fluxes={12.0: 1e10})
    assert (k["H2 -> H2*"], k["H2 -> H + H"]) == close((2.52e-7, 2.8e-8))
    assert (k["OH -> O + H"], k["OH -> O* + H"]) == close((0.45 * 5.5e-8, 0.55 * 5.5e-8))


def yields(network, label):
    return [network.sigma(energy)[label] / network.sigma(energy)["Gr+ -> Gr+"] for energy in BINS]


def test_photoelectric_yields(wg17, other_readings, models_9_and_10):
    for label in ("Gr -> Gr+ + e-", "Gr- -> Gr + e-"):
        assert yields(wg17, label) == close((0.0174, 0.586, 1, 1), 5e-3)
        assert yields(models_9_and_10, label) == close((0.0156, 0.526, 1, 1), 5e-3)
    assert yields(other_readings, "Gr -> Gr+ + e-") == close((0.0124, 0.634, 0.952, 1), 5e-3)
    assert yields(other_readings, "Gr- -> Gr + e-") == close((0.125, 0.892, 1, 1), 5e-3)
    detachment = [other_readings.sigma(energy)["Gr- -> Gr + e- (2)"] for energy in (7, 12)]
    assert detachment == close((5.39e-18, 1.81e-18), 5e-3)


def test_the_yield_that_keeps_the_grains_attraction(tmp_path):
    (tmp_path / "dust.yaml").write_text("include: [grains]\nspecies: [e-, Gr, Gr+]")
    network = built(tmp_path / "dust.yaml", photoelectric_yield="charged")
    assert yields(network, "Gr -> Gr+ + e-") == close((0.302, 0.815, 0.959, 1), 5e-3)


def test_larger_grains_absorb_by_their_mass(models_9_and_10):
    sigmas = [models_9_and_10.sigma(energy)["Gr+ -> Gr+"] for energy in BINS]
    assert sigmas == close((2.17e-15, 5.15e-15, 3.88e-15, 2.32e-17), 5e-3)


def test_other_readings_of_ionisation(other_readings, models_9_and_10):
    assert other_readings.photon_heat(25)["H -> H+ + e-"] == close(20, 1e-9)
    assert other_readings.sigma(25)["H2 -> H + H"] == close(4.302e-18)
    assert "H2 -> H + H+ + e-" not in other_readings.sigma(25)
    absorbing = {label.split()[0] for label, sigma in models_9_and_10.sigma(25).items() if sigma}
    assert absorbing.isdisjoint(("H2", "H2*", "CO", "OH", "H2O"))


def cross(network, ray, columns):
    """The factors of a cell that holds these columns, by photoreaction."""
    module = network.module
    factors = np.empty(len(module.SHIELDED))
    module.shielding(network.state(1.0, columns), 1.0, ray, factors)
    return dict(zip((module.PHOTOREACTIONS[index] for index in module.SHIELDED), factors, strict=True))


def behind(network, columns):
    ray = network.module.RAY_START.copy()
    cross(network, ray, columns)
    return cross(network, ray, {})


def test_shielding_factors(other_readings):
    columns = (0, 1e14, 1e15, 1e16, 1e18, 1e20, 1e21, 1e22)
    h2 = [behind(other_readings, {"H2": column})[PUMPING] for column in columns]
    assert h2 == close((1, 0.8801, 0.3676, 0.02403, 7.554e-4, 5.351e-5, 7.439e-6, 1.748e-7))
    carbon = [behind(other_readings, {"H2": column})["C -> C+ + e-"] for column in (1e20, 1e21, 1e22)]
    assert carbon == close((0.946, 0.590, 0.016), 2e-3)
    pairs = ((1e14, 0), (1e16, 0), (0, 1e21), (1e15, 1e20), (1e16, 1e21))
    co = [behind(other_readings, {"CO": co, "H2": h2})["CO -> C + O"] for co, h2 in pairs]
    assert co == close((0.5250, 0.05467, 0.3260, 0.1540, 0.01907))


@pytest.mark.parametrize("cells", [1, 7, 200])
@pytest.mark.parametrize(
    ("column", "shared", "plain"), [(1e18, 0.0825, 0.0792), (1e20, 0.4041, 0.3325), (1e21, 0.846, 0.5709)]
)
def test_h2_absorbs_its_equivalent_width_on_any_grid(wg17, other_readings, cells, column, shared, plain):
    for network, expected in ((wg17, shared), (other_readings, plain)):
        ray = network.module.RAY_START.copy()
        steps = np.diff([0, *np.geomspace(column, 1e13, cells)[::-1]])
        depth = sum(2.8e-17 * step * cross(network, ray, {"H2": step})[PUMPING] for step in steps)
        assert -np.expm1(-depth) == close(expected)
