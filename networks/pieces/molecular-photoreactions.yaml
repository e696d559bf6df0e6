description: Photodissociation and ionisation of H2, H2*, CO, OH and H2O, with shielding by H2 and CO lines.
include: [atomic-cross-sections, co-shielding-table]
absent_species: skip

options:
  h2_doppler_width:
    default: 3 km/s
    minimum: 1
    description: The Doppler parameter b in the self-shielding of H2.
  line_shielding:
    default: shared_band
    choices: [shared_band, plain]
    description: >-
      With shared_band, H2 lines remove from the ray exactly the photons that they absorb, once. With plain,
      shielding factors multiply the attenuated flux as they are, which counts the lines twice.
  molecular_ionisation:
    default: dissociative
    choices: [dissociative, recombining, transparent]
    description: >-
      What EUV and X-rays do to molecules, for want of molecular ions: ionise and dissociate them at once; the
      same, but H2+ recombines at once into two atoms; or nothing.
  h2_ionisation_heat:
    default: dissociative
    choices: [dissociative, threshold]
    description: >-
      What an ionisation of H2 costs: the bond and the ionisation of H, 18.08 eV, or only the 15.4 eV that
      makes H2+.

variables:
  lyman_werner: E >= 11.2 eV and E < 13.6 eV
  # The rates of Tielens & Hollenbach (1985) over the Lyman-Werner photon flux of their field, 1.228e7.
  sigma_H2_pumping: 2.8e-17
  sigma_H2_excited: 8.1e-19
  # Draine & Bertoldi (1996, ApJ 468, 269), eq. 37.
  h2_column: N(H2) / 5e14
  h2_core: 1 + h2_column / (h2_doppler_width / 1 km/s)
  h2_root: sqrt(1 + h2_column)
  # Yan, Sadeghpour & Dalgarno (1998, ApJ 496, 1044), with the erratum of 2001. Their first piece, below
  # 18 eV, is negative at threshold, so the second is held there.
  yan_x: max(E, 18 eV) / 15.4 eV
  sigma_H2_ionisation: >-
    1e-24 * (yan_x * 15.4e-3)**-3.5 * where(E < 30 eV,
    -145.528 + 351.394 * yan_x**0.5 - 274.294 * yan_x + 74.320 * yan_x**1.5, where(E < 85 eV,
    65.304 - 91.762 * yan_x**0.5 + 51.778 * yan_x - 9.364 * yan_x**1.5,
    45.57 * (1 - 2.003 * yan_x**-0.5 - 4.806 / yan_x + 50.577 * yan_x**-1.5 - 171.044 * yan_x**-2
    + 231.608 * yan_x**-2.5 - 81.885 * yan_x**-3)))
  h2_ionisation_cost: where(h2_ionisation_heat == "dissociative", 18.08 eV, 15.4 eV)

photoreactions:
  - branches:
      - {equation: H2 -> H2*, share: 0.9}
      - {equation: H2 -> H + H, share: 0.1}
    cross_section: where(lyman_werner, sigma_H2_pumping, 0)
    heat: 0.1 * 0.4 eV  # 0.4 eV for each dissociation. H2* gives its energy later, if it is quenched.
    heating_term: photodissociation
    shielding:
      factor: 0.965 / h2_core**2 + 0.035 / h2_root * exp(-8.5e-4 * h2_root)
      integral: 5e14 * (0.965 * h2_column / h2_core - 0.07 / 8.5e-4 * exp(-8.5e-4 * h2_root))
      band_cross_section: where(line_shielding == "shared_band", sigma_H2_pumping, 0)
  - equation: H2* -> H + H
    cross_section: where(lyman_werner, sigma_H2_excited, 0)
    heat: 0.4 eV
    heating_term: photodissociation
  - equation: CO -> C + O
    cross_section: where(lyman_werner, 1.2e-17, 0)
    shielding:
      factor: co_shielding(N(H2), N(CO))
    reference: the interstellar rate, 2.43e-10 /s, over the Lyman-Werner photon flux of the Draine field

  # Half of the excess energy becomes heat (Adamkovics, Glassgold & Najita 2014, ApJ 786, 135). Above 11.2 eV,
  # where the cross sections are lines, they are means over a 9000 K spectrum.
  - branches:
      - {equation: OH -> O + H, share: 0.45}
      - {equation: OH -> O* + H, share: 0.55}
    threshold: 4.41 eV
    cross_section: where(E < 11.2 eV, oh_dissociation(E/eV), where(lyman_werner, 5.5e-18, 0))
    heat: 0.5 * (E - threshold)
    heating_term: photodissociation
  - equation: H2O -> OH + H
    threshold: 5.13 eV
    cross_section: where(E < 11.2 eV, h2o_dissociation(E/eV), where(lyman_werner, 7.4e-18, 0))
    heat: 0.5 * (E - threshold)
    heating_term: photodissociation

  # There are no molecular ions, so EUV and X-rays ionise and dissociate at once. Each threshold is the bond
  # energy plus the ionisation energy, which balances the energy.
  - equation: H2 -> H + H+ + e-
    when: molecular_ionisation == "dissociative"
    threshold: h2_ionisation_cost
    cross_section: sigma_H2_ionisation
    heat: E - threshold
    heating_term: photoionisation
  - equation: H2* -> H + H+ + e-
    when: molecular_ionisation == "dissociative"
    threshold: h2_ionisation_cost - 2.6 eV
    cross_section: sigma_H2_ionisation
    heat: E - threshold
    heating_term: photoionisation
  - equation: H2 -> H + H
    when: molecular_ionisation == "recombining"
    add: true
    threshold: h2_ionisation_cost
    cross_section: sigma_H2_ionisation
    heat: E - threshold
    heating_term: photoionisation
  - equation: H2* -> H + H
    when: molecular_ionisation == "recombining"
    add: true
    threshold: h2_ionisation_cost - 2.6 eV
    cross_section: sigma_H2_ionisation
    heat: E - threshold
    heating_term: photoionisation
  - equation: CO -> C+ + O + e-
    when: molecular_ionisation != "transparent"
    threshold: 22.35 eV
    cross_section: where(E < 100 eV, co_absorption(E/eV), sigma_C + sigma_O)
    heat: E - threshold
    heating_term: photoionisation
  - equation: OH -> O + H+ + e-
    when: molecular_ionisation != "transparent"
    threshold: 18.01 eV
    cross_section: sigma_O + sigma_H
    heat: E - threshold
    heating_term: photoionisation
  - equation: H2O -> OH + H+ + e-
    when: molecular_ionisation != "transparent"
    threshold: 18.73 eV
    cross_section: where(E < 100 eV, h2o_absorption(E/eV), sigma_O + 2 * sigma_H)
    heat: E - threshold
    heating_term: photoionisation

tables:
  oh_dissociation:
    reference: Heays, Bosman & van Dishoeck (2017, A&A 602, A105); means over 0.5 eV, but the value at 7 eV
    x: [6, 6.5, 7, 7.5, 8, 8.5, 9, 9.5, 10, 10.5, 11]
    values: [0, 4.0e-20, 2.8e-19, 1.8e-18, 2.8e-18, 1.6e-18, 8.1e-19, 1.4e-18, 2.6e-18, 3.2e-18, 6.5e-18]
  h2o_dissociation:
    reference: Heays et al. (2017); means over 0.5 eV, but the value at 7 eV
    x: [6, 6.5, 7, 7.5, 8, 8.5, 9, 9.5, 10, 10.5, 11]
    values: [0, 2.3e-20, 2.7e-18, 5.3e-18, 2.6e-18, 7.7e-19, 2.0e-18, 7.1e-18, 9.5e-18, 5.9e-18, 6.5e-18]
  co_absorption:
    reference: Heays et al. (2017)
    x: [22, 25, 30, 40, 60, 100]
    values: [2.22e-17, 2.09e-17, 1.78e-17, 1.21e-17, 6.65e-18, 2.30e-18]
    logarithmic: [x, values]
  h2o_absorption:
    reference: Heays et al. (2017)
    x: [18, 20, 25, 30, 40, 60, 100]
    values: [2.23e-17, 2.26e-17, 1.87e-17, 1.56e-17, 1.01e-17, 5.13e-18, 1.76e-18]
    logarithmic: [x, values]
