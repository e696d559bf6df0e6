import pytest

from tests.netgen.plain import built


@pytest.fixture(scope="session")
def wg17():
    return built("wg17")


@pytest.fixture(scope="session")
def other_readings():
    """wg17 with options changed that do not touch one another."""
    return built(
        "wg17",
        line_trapping="level_balance",
        photoelectric_yield="full",
        line_shielding="plain",
        ion_sticking="desorption",
        h2_formation="kinetic",
        extra_ionisation_heat="8.6 eV",
        molecular_ionisation="recombining",
        unlit_dust="chiang_goldreich",
        oh_vibration=False,
    )


@pytest.fixture(scope="session")
def models_9_and_10():
    """The larger grains of the paper's model 9, and the coolants of its model 10 switched off."""
    off = dict.fromkeys(("h2_cooling", "co_cooling", "oh_cooling", "h2o_cooling", "s_i_cooling"), False)
    return built("wg17", grain_radius="10 angstrom", molecular_ionisation="transparent", **off)
