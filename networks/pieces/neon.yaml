description: >-
  Neon and its [Ne II] 12.8 micron line, for any disc network: `include: [wg17, neon]`. There is no Ne++, so
  X-rays make only Ne+, and only electrons excite the line.
include: [atomic-cross-sections, collision-strengths]

species: [e-, Ne, Ne+]
abundances: {Ne: 8.5e-5}

variables:
  sigma_Ne: >-
    where(E < 870.1 eV, outer_shell(21.56, 4.87, 4287, 5.798, 8.355, 0.2434, 0.04236, 5.873),
    subshell(1, 21.56, 20, 16910, 2.442, 10.43, 0.3345)
    + subshell(0, 48.47, 32.04, 56.15, 5.808, 6.678, 0)
    + subshell(0, 870.1, 314.4, 16.64, 204200, 0.845, 0))
  neon_power: 0.3556 + 0.6472 * exp(-1.598e5/T)

photoreactions:
  - equation: Ne -> Ne+ + e-
    threshold: 21.56 eV
    cross_section: sigma_Ne
    heat: E - threshold
    heating_term: photoionisation

reactions:
  - equation: Ne+ + e- -> Ne + photon
    rate: >-
      1.295e-11 / (sqrt(T/67.39) * (1 + sqrt(T/67.39))**(1 - neon_power) * (1 + sqrt(T/7.563e6))**(1 + neon_power))
    reference: radiative recombination, Badnell (2006, ApJS 167, 334)

line_cooling:
  - name: "[Ne II] 12.8"
    species: Ne+
    excitation_temperature: 1122.86
    g_upper: 2
    g_lower: 4
    einstein_a: 8.52e-3
    deexcitation: {e-: "by_electrons(2, 0.303, 0.314, 0.332, 0.343, 0.362)"}
    reference: decay from Badnell et al. (2006), collisions from Griffin et al. (2001)
