description: >-
  The thermal energy that an electron takes from the gas when it recombines. The case B
  value for hydrogen (Draine 2011, eq. 27.23) serves for every ion. The binding energy is never subtracted.
absent_species: skip

options:
  recombination_cooling: {default: true, description: Whether radiative recombination cools the gas.}

variables:
  recombination_heat: -(0.684 - 0.0416 * log(T/1e4)) * k_B * T

reaction_heats:
  - {equation: H+ + e- -> H, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: He+ + e- -> He, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: C+ + e- -> C, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: O+ + e- -> O, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: S+ + e- -> S, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: Si+ + e- -> Si, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: Fe+ + e- -> Fe, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: Ne+ + e- -> Ne, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
  - {equation: He++ + e- -> He+, heat: recombination_heat, heating_term: recombination, when: recombination_cooling}
