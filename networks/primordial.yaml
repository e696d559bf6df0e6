name: primordial
description: >-
  Hydrogen and helium without grains: H2 forms through H-, H2+ and three-body collisions. It has no deuterium, no
  photodetachment of H-, no helium lines and no background radiation.

include:
  - atomic-photoionisation
  - molecular-ion-photoreactions
  - excited-states
  - recombination-cooling
  - hot-gas
  - atomic-lines
  - molecular-lines

species: [e-, H+, H, H-, H2, H2*, H2+, He, He+, He++]
abundances: {H: 0.9998, H+: 2e-4, e-: 2e-4, He: 0.079}  # after cosmic recombination

remove: [He+ -> He+]

options:
  line_trapping: level_balance
  molecular_colliders: weighted

variables:
  T_eV: k_B * T / eV
  three_body_h2: 1.3e-32 * (T/300)**where(T < 300, -0.38, -1)  # Glover & Abel (2008)

photoreactions:
  - equation: He+ -> He++ + e-
    threshold: 54.42 eV
    cross_section: sigma_He_ion
    heat: E - threshold
    heating_term: photoionisation

reactions:
  - equation: H+ + e- -> H + photon
    rate: 2.54e-13 * (T/1e4)**(-0.8163 - 0.0208 * log(T/1e4))
    reference: case B, Draine (2011), eq. 14.6
  - equation: He+ + e- -> He + photon
    rate: 1.26e-14 * (5.7067e5/T)**0.75 + 1.54e-9 * T_eV**-1.5 * exp(-40.497/T_eV) * (1 + 0.3 * exp(-8.099/T_eV))
    reference: case B, Hui & Gnedin (1997); dielectronic, Aldrovandi & Pequignot (1973)
  - equation: He++ + e- -> He+ + photon
    rate: 3.36e-10 / sqrt(T) * (T/1e3)**-0.2 / (1 + (T/1e6)**0.7)
    reference: Cen (1992)
  - equation: He+ + e- -> He++ + e- + e-
    when: collisional_ionisation
    rate: >-
      exp(-68.71040990 + log(T_eV) * (43.93347633 + log(T_eV) * (-18.48066994 + log(T_eV) * (4.701626487
      + log(T_eV) * (-0.7692466334 + log(T_eV) * (0.08113042097 + log(T_eV) * (-0.005324020628
      + log(T_eV) * (1.975705312e-4 - 3.165581066e-6 * log(T_eV)))))))))
    heat: -54.42 eV
    heating_term: collisional ionisation
    reference: Abel et al. (1997)

  - equation: H + e- -> H- + photon
    rate: 6.77e-15 * T_eV**0.8779
    reference: Abel et al. (1997), as in Enzo
  - equation: H- + H -> H2 + e-
    rate: 1.43e-9
    T_max: 1160
    reference: Abel et al. (1997)
  - equation: H- + H -> H + H + e-
    rate: 2.56e-9 * T_eV**1.78186
    T_max: 1160
    reference: Abel et al. (1997)
  - equation: H- + e- -> H + e- + e-
    rate: >-
      exp(-18.01849334 + log(T_eV) * (2.360852209 + log(T_eV) * (-0.2827443062 + log(T_eV) * (0.01623316640
      + log(T_eV) * (-0.03365012031 + log(T_eV) * (0.01178329783 + log(T_eV) * (-0.001656194700
      + log(T_eV) * (1.068275203e-4 - 2.631285809e-6 * log(T_eV)))))))))
    reference: Janev et al. (1987)
  - equation: H- + H+ -> H + H
    rate: 6.5e-9 / sqrt(T_eV)
    reference: Dalgarno & Lepp (1987)
  - equation: H- + H+ -> H2+ + e-
    rate: 1e-8 * T**-0.4
    reference: Poulaert et al. (1978)

  - equation: H + H+ -> H2+ + photon
    fits:
      - {rate: 1.85e-23 * T**1.8, T_max: 6700}
      - {rate: 5.81e-16 * (T/5.62e4)**(-0.6657 * log10(T/5.62e4)), T_min: 6700}
    reference: Shapiro & Kang (1987)
  - equation: H2+ + H -> H2 + H+
    rate: 6e-10
    reference: Karpas et al. (1979)
  - equation: H2 + H+ -> H2+ + H
    rate: >-
      exp(-24.24914688 + log(T_eV) * (3.400824447 + log(T_eV) * (-3.898003965 + log(T_eV) * (2.045587822
      + log(T_eV) * (-0.5416182856 + log(T_eV) * (0.08410775038 + log(T_eV) * (-0.007879026154
      + log(T_eV) * (4.138398422e-4 - 9.363458889e-6 * log(T_eV)))))))))
    T_min: 3480
    out_of_range: zero
    reference: Abel et al. (1997)
  - equation: H2+ + e- -> H + H
    fits:
      - {rate: 1e-8, T_max: 617}
      - {rate: 1.32e-6 * T**-0.76, T_min: 617}
    reference: Abel et al. (1997)
  - equation: H2+ + H- -> H2 + H
    rate: 5e-7 * sqrt(100/T)
    reference: Dalgarno & Lepp (1987)

  - equation: H + H + H -> H2 + H
    rate: three_body_h2
    heat: 4.48 eV
    heating_term: H2 formation
  - equation: H + H + H2 -> H2 + H2
    rate: three_body_h2 / 8
    heat: 4.48 eV
    heating_term: H2 formation
  - equation: H2 + H -> H + H + H
    rate: 1.0670825e-10 * T_eV**2.012 * exp(-4.463/T_eV) / (1 + 0.2472 * T_eV)**3.512
    reference: Dove & Mandy (1986), for low densities
  - equation: H2 + e- -> H + H + e-
    rate: 5.6e-11 * sqrt(T) * exp(-102124/T)
    reference: Donahue & Shull (1991)
