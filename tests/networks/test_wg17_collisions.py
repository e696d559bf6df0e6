"""Rates, heating and cooling, against values worked out from the cited papers without this compiler.

The values have three or four digits, which sets each tolerance.
"""

import math

import pytest
from scipy.special import erfcx

from tests.netgen.plain import built

K_B, EV, AU, AMU = 1.380649e-16, 1.602176634e-12, 1.495978707e13, 1.66053907e-24
LIGHT_AT_10_AU = {7.0: 1.600e13, 12.0: 5.689e10, 25.0: 1.778e11, 1000.0: 5.689e9}


def close(value, rel=1e-3):
    return pytest.approx(value, rel=rel, abs=0)


def test_excited_h2_is_quenched_with_heat_or_decays_without(wg17):
    k = wg17.k(1000)
    assert (k["H2* + H -> H2 + H"], k["H2* + H2 -> H2 + H2"]) == close((2.094e-12, 2.034e-15))
    assert k["H2* -> H2 + photon"] == 2e-7
    assert wg17.heating(1000, {"H2*": 1, "H": 1})["H2 pumping"] == close(2.094e-12 * 2.6 * EV)


def test_the_gas_pays_for_oxygen_1d_when_it_is_excited(wg17):
    k = wg17.k(1e4)
    rates = [k[equation] for equation in ("O* + e- -> O + e-", "O + e- -> O* + e-", "O* + H -> O + H")]
    assert rates == close((4.606e-9, 2.610e-10, 1.089e-12))
    assert wg17.heating(1e4, {"O": 1, "e-": 1})["[O I] 6300"] == close(-2.610e-10 * 3.152e-12)
    assert wg17.heating(1e4, {"O*": 1})["[O I] 6300"] == 0


@pytest.mark.parametrize(
    ("T", "expected"),
    [
        (100, (2.295e-7, 6.433e-6, 2.722e-8, 7.628e-7)),
        (1000, (2.503e-7, 2.082e-6, 2.968e-8, 2.469e-7)),
        (1e4, (3.159e-7, 8.055e-7, 3.746e-8, 9.552e-8)),
    ],
)
def test_grains_capture_charges(wg17, T, expected):
    k = wg17.k(T)
    equations = ("Gr + e- -> Gr-", "Gr+ + e- -> Gr", "Gr + H+ -> Gr+ + H", "Gr- + H+ -> Gr + H")
    assert [k[equation] for equation in equations] == close(expected)
    assert k["Gr + Fe+ -> Gr+ + Fe"] == close(expected[2] * math.sqrt(1.0073 / 55.845))
    cooling = wg17.heating(T, {"Gr": 1, "e-": 1})["electron capture by grains"]
    assert cooling == close(-1.5 * K_B * T * expected[0])


@pytest.mark.parametrize("T", [10, 100, 300, 1000, 3e4])
def test_ions_may_stick_by_their_desorption_temperature(wg17, other_readings, T):
    for equation, desorption in (("Gr + H+ -> Gr+ + H", 350), ("Gr- + S+ -> Gr + S", 1100)):
        z = math.sqrt(46.4 * desorption) / (2 * T)
        sticking = 2 * z**2 * (1 - math.sqrt(math.pi) * z * erfcx(z))
        assert other_readings.k(T)[equation] / wg17.k(T)[equation] == close(sticking)


@pytest.mark.parametrize(("T_dust", "efficiency"), [(20, 1), (50, 0.6), (100, 0.33), (1000, 0)])
def test_h2_forms_on_grains_of_every_charge(wg17, T_dust, efficiency):
    gas = {"H": 1, "Gr": 5e-8, "Gr+": 2e-8, "Gr-": 3e-8}
    formed = 7.51e-17 * efficiency / 0.33
    assert wg17.change(100, gas, T_ambient=T_dust)["H2"] == close(formed)
    assert wg17.heating(100, gas, T_ambient=T_dust)["H2 formation"] == close(1.5 * EV * formed)


def test_kinetic_h2_formation_is_four_times_slower(other_readings):
    assert other_readings.change(100, {"H": 1, "Gr": 1e-7}, R=2 * AU)["H2"] == close(1.88e-17, 2e-3)


def test_gas_and_grains_exchange_heat(wg17):
    gas = {"H2": 0.5, "He": 0.1, "Gr": 1e-7, "e-": 1}
    assert wg17.heating(100, gas, T_ambient=50)["gas-grain exchange"] == close(-3.17e-31, 2e-3)


def dust_temperature(network, **conditions):
    """The exchange goes as sqrt(T) (T - T_dust)."""
    gas = {"H2": 1, "Gr": 1}
    cold, warm = (network.heating(T, gas, **conditions)["gas-grain exchange"] / T**0.5 for T in (10, 20))
    return 10 + 10 * cold / (cold - warm)


@pytest.mark.parametrize(("radius", "lit", "interior"), [(2, 239, 111), (10, 140, 56), (100, 65, 22.4)])
def test_dust_temperature(wg17, other_readings, radius, lit, interior):
    light = {energy: flux * (10 / radius) ** 2 for energy, flux in LIGHT_AT_10_AU.items()}
    assert dust_temperature(wg17, photon_fluxes=light) == close(lit, 5e-3)
    assert dust_temperature(wg17, photon_fluxes=light, T_ambient=300) == close(300)
    assert dust_temperature(other_readings, R=radius * AU) == close(interior, 5e-3)


@pytest.mark.parametrize("name", ["wg17", "hydrogen"])
def test_recombination_takes_only_kinetic_energy(name):
    network = built(name)
    for T, alpha, case_b_loss, case_b in (
        (1e4, 2.523e-13, 2.399e-25, 2.540e-13),
        (3.6e4, 9.653e-14, 2.705e-25, 8.628e-14),
    ):
        assert network.k(T)["H+ + e- -> H + photon"] == close(alpha)
        loss = -network.heating(T, {"H+": 1, "e-": 1})["recombination"]
        assert loss == close(alpha * case_b_loss / case_b)


@pytest.mark.parametrize(
    ("term", "species", "thin", "outside", "inside"),
    [
        ("Lyman alpha", "H", 5.292e-22, 1.540e-27, 5.292e-22),
        ("[C II] 158", "C+", 1.808e-20, 8.520e-22, 8.528e-22),
        ("[O I] 63", "O", 6.234e-19, 3.493e-20, 4.269e-20),
        ("[S I] 25", "S", 8.110e-18, 3.027e-19, 6.340e-19),
        ("[Si II] 35", "Si+", 4.898e-18, 1.448e-19, 1.646e-19),
        ("[Fe I] 24", "Fe", 1.354e-17, 1.699e-19, 4.817e-19),
        ("[Fe II] 26", "Fe+", 1.292e-17, 1.450e-19, 3.751e-19),
    ],
)
def test_atomic_lines_behind_a_column_of_1e18(wg17, other_readings, term, species, thin, outside, inside):
    T, gas = 1e4 if species == "H" else 500, {"H": 1e6, "e-": 100, species: 1e6}
    cases = ((wg17, 0), (wg17, 1e12), (other_readings, 1e12))
    losses = [-network.heating(T, gas, scale_height=height)[term] / 1e6 for network, height in cases]
    assert losses == close((thin, outside, inside))


def test_escape_probability(wg17):
    gas, depth_per_column = {"H": 1, "e-": 1}, 5.902e4 / 1e18
    depths = (0, 0.1, 1, 2, 10, 1e3, 1e6)
    losses = [wg17.heating(1e4, gas, scale_height=tau / depth_per_column)["Lyman alpha"] for tau in depths]
    assert [loss / losses[0] for loss in losses[1:]] == close(
        (0.9063, 0.4323, 0.1388, 0.02076, 1.484e-4, 3.669e-7)
    )


@pytest.mark.parametrize(
    ("species", "mass", "T", "log_column", "colliders", "loss"),
    [
        ("H2", 2.016, 50, 0, 1e8, 3.016e-28),
        ("H2", 2.016, 1000, 0, 1e6, 8.671e-22 + 2.388e-23),
        ("H2", 2.016, 1e4, 0, 1e6, 5.731e-20 + 5.372e-19),
        ("CO", 28.01, 300, 17, 1e7, 1.033e-18 + 7.401e-26),
        ("CO", 28.01, 500, 17.25, 1e7, 2.426e-18 + 3.676e-23),
        ("CO", 28.01, 20, 22, 1e12, 2.188e-26),
        ("H2O", 18.015, 50, 15, 1e7, 5.780e-19),
        ("H2O", 18.015, 1000, 15, 1e7, 1.037e-16 + 8.714e-20),
        ("OH", 17.007, 300, 14, 1e7, 5.869e-17),
        ("OH", 17.007, 1000, 14, 1e7, 1.054e-16),
    ],
)
def test_molecular_lines(other_readings, species, mass, T, log_column, colliders, loss):
    height = 10**log_column * math.sqrt(2 * K_B * T / (mass * AMU)) / 1e5
    heating = other_readings.heating(T, {species: 1, "He": colliders}, scale_height=height)
    assert -heating[f"{species} lines"] == close(loss)


def test_model_10_loses_its_molecular_and_sulphur_coolants(wg17, models_9_and_10):
    lost = set(wg17.module.HEATING_TERMS) - set(models_9_and_10.module.HEATING_TERMS)
    assert lost == {"H2 lines", "CO lines", "OH lines", "H2O lines", "[S I] 25"}


@pytest.mark.parametrize("name", ["wg17", "hydrogen"])
@pytest.mark.parametrize("light", [{7.0: 1e12, 25.0: 1e10}, {7.0: 1e12, 25.0: 1e10, 1000.0: 0.0}])
def test_each_ionisation_of_hydrogen_gives_11_4_ev_and_a_particle(name, light):
    network = built(name)
    change = network.change(10, {"H": 1}, photon_fluxes=light, T_ambient=10)
    assert change["H+"] == close(1.183e-8)
    assert change["T"] == close(change["H+"] * (11.4 * EV / (1.5 * K_B) - 10), 1e-9)
