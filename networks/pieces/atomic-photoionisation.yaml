description: >-
  Photoionisation of H, He, C, O, S, Si and Fe. All of the photon's energy above the outer threshold becomes
  heat (Draine 2011, eq. 27.3), for X-rays too: there are no secondary ionisations.
include: [atomic-cross-sections]
absent_species: skip

options:
  extra_ionisation_heat:
    default: 0 eV
    description: An experiment that does not conserve energy. It is added to the heat of each ionisation of H.
  ions_absorb_above:
    default: 100 eV
    minimum: 0
    description: >-
      Ions have no higher stage to go to. Above this energy they absorb and heat without changing, so that
      ionised gas keeps its X-ray opacity; below it they are transparent.

photoreactions:
  - equation: H -> H+ + e-
    threshold: 13.6 eV
    cross_section: sigma_H
    heat: E - threshold + extra_ionisation_heat
    heating_term: photoionisation
  - equation: He -> He+ + e-
    threshold: 24.59 eV
    cross_section: sigma_He
    heat: E - threshold
    heating_term: photoionisation
  - equation: C -> C+ + e-
    threshold: 11.26 eV
    cross_section: sigma_C
    heat: E - threshold
    heating_term: photoionisation
    shielding:  # by H2 lines (Tielens & Hollenbach 1985). Carbon's own continuum is already in the opacity.
      factor: exp(-2.8e-22 * N(H2)) / (1 + 2.8e-22 * N(H2))
      below: 13.6 eV
  - equation: O -> O+ + e-
    threshold: 13.62 eV
    cross_section: sigma_O
    heat: E - threshold
    heating_term: photoionisation
  - equation: S -> S+ + e-
    threshold: 10.36 eV
    cross_section: sigma_S
    heat: E - threshold
    heating_term: photoionisation
  - equation: Si -> Si+ + e-
    threshold: 8.152 eV
    cross_section: sigma_Si
    heat: E - threshold
    heating_term: photoionisation
  - equation: Fe -> Fe+ + e-
    threshold: 7.902 eV
    cross_section: sigma_Fe
    heat: E - threshold
    heating_term: photoionisation
  - equation: He+ -> He+
    threshold: 54.42 eV
    cross_section: where(E < ions_absorb_above, 0, sigma_He_ion)
    heat: E - threshold
    heating_term: photoionisation
  - equation: C+ -> C+
    threshold: 24.38 eV
    cross_section: where(E < ions_absorb_above, 0, sigma_C_ion)
    heat: E - threshold
    heating_term: photoionisation
  - equation: O+ -> O+
    threshold: 35.12 eV
    cross_section: where(E < ions_absorb_above, 0, sigma_O_ion)
    heat: E - threshold
    heating_term: photoionisation
  - equation: S+ -> S+
    threshold: 23.33 eV
    cross_section: where(E < ions_absorb_above, 0, sigma_S_ion)
    heat: E - threshold
    heating_term: photoionisation
  - equation: Si+ -> Si+
    threshold: 16.35 eV
    cross_section: where(E < ions_absorb_above, 0, sigma_Si_ion)
    heat: E - threshold
    heating_term: photoionisation
  - equation: Fe+ -> Fe+
    threshold: 16.19 eV
    cross_section: where(E < ions_absorb_above, 0, sigma_Fe_ion)
    heat: E - threshold
    heating_term: photoionisation
