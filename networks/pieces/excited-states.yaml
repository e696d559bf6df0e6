description: Decay and collisions of H2* (vibrationally excited H2, as v = 6) and of O* (oxygen in the 1D state).
absent_species: skip

options:
  oxygen_1d_partners:
    default: electrons_and_hydrogen
    choices: [electrons_and_hydrogen, electrons, none]
    description: What excites and quenches O*. With none, only OH photodissociation makes it.
  oxygen_1d_reacts:
    default: false
    description: Whether O* + H2 makes OH. Wang & Goodman do not list it.

variables:
  oxygen_1d_energy: 22830 K * k_B
  oxygen_1d_balance: 5/9 * exp(-22830/T)  # the ground term counts as one level of weight 9
  # Pequignot (1990), and Krems et al. (2006).
  oxygen_1d_strength: 0.4284 * (T/1e4)**1.43 / (1 + 0.605 * (T/1e4)**1.105)
  oxygen_1d_by_e: 1.726e-6 * oxygen_1d_strength / sqrt(T)
  oxygen_1d_by_H: 1.089e-12 * (T/1e4)**(-0.045 - 0.078 * log(T/1e4))

emission_lines:
  - name: "[O I] 6300"
    species: O*
    wavelength: 6302.05 angstrom
    emissivity: 5.63e-3 * oxygen_1d_energy * n(O*)

reactions:
  # Wang & Goodman (2017), appendix A.1, after Tielens & Hollenbach (1985).
  - equation: H2* -> H2 + photon
    rate: 2e-7
  - equation: H2* + H -> H2 + H
    rate: 1.8e-13 * sqrt(T) * exp(-1000/T)
    heat: 2.6 eV
    heating_term: H2 pumping
  - equation: H2* + H2 -> H2 + H2
    rate: 2.3e-13 * sqrt(T) * exp(-18000/(T + 1200))
    heat: 2.6 eV
    heating_term: H2 pumping

  # The gas pays for [O I] 6300 and 6364 when a collision excites the atom, not when it radiates.
  - equation: O* -> O + photon
    rate: 7.45e-3
    reference: 5.63e-3 /s at 6300 angstrom, and 1.82e-3 /s at 6364
  - equation: O + e- -> O* + e-
    rate: oxygen_1d_by_e * oxygen_1d_balance
    heat: -oxygen_1d_energy
    heating_term: "[O I] 6300"
    when: oxygen_1d_partners != "none"
  - equation: O* + e- -> O + e-
    rate: oxygen_1d_by_e
    heat: oxygen_1d_energy
    heating_term: "[O I] 6300"
    when: oxygen_1d_partners != "none"
  - equation: O + H -> O* + H
    rate: oxygen_1d_by_H * oxygen_1d_balance
    heat: -oxygen_1d_energy
    heating_term: "[O I] 6300"
    when: oxygen_1d_partners == "electrons_and_hydrogen"
  - equation: O* + H -> O + H
    rate: oxygen_1d_by_H
    heat: oxygen_1d_energy
    heating_term: "[O I] 6300"
    when: oxygen_1d_partners == "electrons_and_hydrogen"
  - equation: O* + H2 -> OH + H
    rate: 1.0e-10
    when: oxygen_1d_reacts
