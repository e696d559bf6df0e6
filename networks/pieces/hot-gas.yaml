description: >-
  What cools ionised gas besides lines and recombination: ionisation by electrons, free-free emission, and the
  bond energy of H2 that collisions break.
absent_species: skip

options:
  collisional_ionisation: {default: true, description: Whether electrons ionise H and He.}
  free_free_cooling: {default: true, description: Whether free-free emission cools.}

functions:
  voronov:  # Voronov (1997, ADNDT 65, 1); U is the ionisation energy over k_B T
    of: [U, A, X, K]
    formula: A * U**K * exp(-U) / (X + U)

reactions:
  - equation: H + e- -> H+ + e- + e-
    when: collisional_ionisation
    rate: voronov(13.6 eV / (k_B * T), 2.91e-8, 0.232, 0.39)
    heat: -13.6 eV
    heating_term: collisional ionisation
  - equation: He + e- -> He+ + e- + e-
    when: collisional_ionisation
    rate: voronov(24.6 eV / (k_B * T), 1.75e-8, 0.180, 0.35)
    heat: -24.6 eV
    heating_term: collisional ionisation

reaction_heats:
  - {equation: H2 + H -> H + H + H, heat: -4.48 eV, heating_term: collisional dissociation}
  - {equation: H2 + H2 -> H2 + H + H, heat: -4.48 eV, heating_term: collisional dissociation}
  - {equation: H2 + e- -> H + H + e-, heat: -4.48 eV, heating_term: collisional dissociation}

cooling:
  - name: free-free
    when: free_free_cooling
    rate: >-
      1.422e-25 * (1 + 0.44 / (1 + 0.058 * log(T / 10**5.4)**2)) * sqrt(T/1e4)
      * n(e-) * (n(H+) + n(He+) + 4 * n(He++))
    reference: Draine (2011); He++ takes the Gaunt factor of H+
