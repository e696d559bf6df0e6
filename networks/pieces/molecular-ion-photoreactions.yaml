description: >-
  Photoreactions for networks that have molecular ions. Molecules are ionised whole. Tables are means over 1 eV of
  the cross sections of Heays, Bosman & van Dishoeck (2017, A&A 602, A105), and dissociation gives no heat.
  H3+, H2O+, H3O+, O2+, CH3+, CO+ and HCO+ absorb nothing.
include: [molecular-photoreactions]
absent_species: skip

options:
  molecular_ionisation: transparent  # leaves out the channels that stand in for these

functions:
  ultraviolet:
    of: [sigma]
    formula: where(E < 13.6 eV, sigma, 0)

photoreactions:
  - equation: H2 -> H2+ + e-
    threshold: 15.4 eV
    cross_section: sigma_H2_ionisation
    heat: E - threshold
    heating_term: photoionisation
  - equation: H2* -> H2+ + e-
    threshold: 15.4 eV - 2.6 eV
    cross_section: where(E < 13.6 eV, 0, sigma_H2_ionisation)
    heat: E - threshold
    heating_term: photoionisation
  - equation: CO -> CO+ + e-
    threshold: 14.01 eV
    cross_section: where(E < 100 eV, co_absorption(E/eV), sigma_C + sigma_O)
    heat: E - threshold
    heating_term: photoionisation
  - equation: OH -> OH+ + e-
    threshold: 13.02 eV
    cross_section: sigma_O + sigma_H
    heat: E - threshold
    heating_term: photoionisation
  - equation: H2O -> H2O+ + e-
    threshold: 12.62 eV
    cross_section: where(E < 13.6 eV, 5.8e-18, where(E < 100 eV, h2o_absorption(E/eV), sigma_O + 2 * sigma_H))
    heat: E - threshold
    heating_term: photoionisation
  - equation: O2 -> O2+ + e-
    threshold: 12.07 eV
    cross_section: where(E < 13.62 eV, 8e-18, 2 * sigma_O)
    heat: E - threshold
    heating_term: photoionisation
  - equation: CH -> CH+ + e-
    threshold: 10.64 eV
    cross_section: where(E < 13.6 eV, ch_ionisation(E/eV), sigma_C + sigma_H)
    heat: E - threshold
    heating_term: photoionisation
  - equation: CH2 -> CH2+ + e-
    threshold: 10.4 eV
    cross_section: sigma_C + 2 * sigma_H
    heat: E - threshold
    heating_term: photoionisation

  - {equation: O2 -> O + O, cross_section: ultraviolet(o2_dissociation(E/eV))}
  - {equation: CH -> C + H, cross_section: ultraviolet(ch_dissociation(E/eV))}
  - {equation: CH2 -> CH + H, cross_section: ultraviolet(ch2_dissociation(E/eV))}
  - {equation: H2+ -> H+ + H, cross_section: ultraviolet(h2_ion_dissociation(E/eV))}
  - {equation: OH+ -> O+ + H, cross_section: ultraviolet(oh_ion_dissociation(E/eV))}
  - {equation: CH+ -> C + H+, cross_section: ultraviolet(ch_ion_dissociation(E/eV))}
  - {equation: CH2+ -> CH+ + H, cross_section: ultraviolet(ch2_ion_dissociation(E/eV))}

tables:
  ch_ionisation:
    x: [11, 12, 13]
    values: [8.5e-18, 4.3e-17, 2.5e-17]
  o2_dissociation:
    x: [5, 6, 7, 8, 9, 10, 11, 12, 13]
    values: [0, 7.4e-23, 6.1e-19, 8.3e-18, 9.8e-18, 1.8e-18, 7.0e-19, 1.2e-18, 4.3e-18]
  ch_dissociation:
    x: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]
    values: [0, 8.7e-19, 0, 3.2e-18, 8.8e-19, 1.1e-17, 2.9e-18, 1.9e-18, 5.0e-20, 2.7e-18, 1.3e-19]
  ch2_dissociation:
    x: [5, 6, 7, 8, 9, 10, 11]
    values: [0, 3.6e-18, 5.0e-18, 2.0e-18, 1.5e-18, 2.8e-18, 5.0e-20]
  h2_ion_dissociation:
    x: [5, 6, 7, 8, 9, 10, 11, 12, 13]
    values: [0, 2.0e-20, 2.5e-19, 1.4e-18, 3.8e-18, 6.4e-18, 7.5e-18, 6.7e-18, 4.7e-18]
  oh_ion_dissociation:
    x: [10, 11, 12, 13]
    values: [0, 6.1e-20, 4.6e-19, 1.6e-18]
  ch_ion_dissociation:
    x: [7, 8, 9, 10, 11, 12, 13]
    values: [0, 2.3e-19, 9.8e-20, 5.0e-20, 6.1e-19, 1.6e-17, 2.9e-17]
  ch2_ion_dissociation:
    x: [6, 7, 8, 9, 10, 11, 12, 13]
    values: [0, 9.0e-19, 5.0e-20, 5.2e-20, 1.1e-18, 1.0e-19, 5.0e-20, 1.6e-17]
