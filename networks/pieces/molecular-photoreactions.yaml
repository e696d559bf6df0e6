description: Photodissociation and ionisation of H2, H2*, CO, OH and H2O, with shielding by H2 and CO lines.
include: [atomic-cross-sections]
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
  co_shielding:
    reference: >-
      Visser, van Dishoeck & Black (2009, A&A 503, 323), 12CO in the model of their table 5, against N(H2) and
      N(CO). The first node of each stands for none.
    logarithmic: [x, y, values]
    x: [1e10, 1e15, 1e18, 1e19, 3.981e19, 1e20, 2.512e20, 6.31e20, 1e21, 1.585e21, 2.512e21, 3.981e21,
        6.31e21, 1e22, 1.585e22, 2.512e22, 3.981e22, 6.31e22, 1e23]
    y: [1, 1e10, 1e12, 3.981e12, 1e13, 2.512e13, 6.31e13, 1e14, 2.512e14, 1e15, 2.512e15, 1e16, 2.512e16,
        1e17, 2.512e17, 1e18, 2.512e18, 1e19]
    values:
      - [1, 9.997e-1, 9.716e-1, 9.021e-1, 8.08e-1, 6.9e-1, 5.777e-1, 5.25e-1, 4.177e-1, 2.434e-1, 1.387e-1,
         5.467e-2, 3.063e-2, 1.362e-2, 7.963e-3, 3.378e-3, 1.759e-3, 5.24e-4]
      - [8.985e-1, 8.983e-1, 8.707e-1, 8.03e-1, 7.122e-1, 6.014e-1, 5.021e-1, 4.578e-1, 3.681e-1, 2.177e-1,
         1.256e-1, 5.034e-2, 2.844e-2, 1.282e-2, 7.556e-3, 3.223e-3, 1.69e-3, 5.112e-4]
      - [8.543e-1, 8.54e-1, 8.266e-1, 7.591e-1, 6.686e-1, 5.586e-1, 4.608e-1, 4.178e-1, 3.325e-1, 1.953e-1,
         1.14e-1, 4.743e-2, 2.699e-2, 1.221e-2, 7.213e-3, 3.076e-3, 1.611e-3, 4.885e-4]
      - [8.176e-1, 8.173e-1, 7.903e-1, 7.237e-1, 6.347e-1, 5.265e-1, 4.308e-1, 3.891e-1, 3.076e-1,
         1.787e-1, 1.031e-1, 4.297e-2, 2.488e-2, 1.152e-2, 6.851e-3, 2.922e-3, 1.531e-3, 4.662e-4]
      - [7.784e-1, 7.782e-1, 7.524e-1, 6.888e-1, 6.037e-1, 5e-1, 4.081e-1, 3.68e-1, 2.898e-1, 1.671e-1,
         9.528e-2, 3.899e-2, 2.242e-2, 1.038e-2, 6.209e-3, 2.675e-3, 1.409e-3, 4.313e-4]
      - [7.223e-1, 7.22e-1, 6.984e-1, 6.404e-1, 5.624e-1, 4.67e-1, 3.812e-1, 3.434e-1, 2.695e-1, 1.54e-1,
         8.696e-2, 3.515e-2, 2.01e-2, 9.231e-3, 5.506e-3, 2.388e-3, 1.266e-3, 3.899e-4]
      - [6.127e-1, 6.125e-1, 5.937e-1, 5.473e-1, 4.847e-1, 4.067e-1, 3.342e-1, 3.012e-1, 2.358e-1,
         1.335e-1, 7.474e-2, 2.996e-2, 1.708e-2, 7.759e-3, 4.587e-3, 1.975e-3, 1.052e-3, 3.281e-4]
      - [4.328e-1, 4.327e-1, 4.22e-1, 3.952e-1, 3.584e-1, 3.103e-1, 2.609e-1, 2.364e-1, 1.857e-1, 1.048e-1,
         5.83e-2, 2.315e-2, 1.31e-2, 5.872e-3, 3.43e-3, 1.443e-3, 7.65e-4, 2.432e-4]
      - [3.26e-1, 3.26e-1, 3.196e-1, 3.036e-1, 2.81e-1, 2.497e-1, 2.143e-1, 1.953e-1, 1.543e-1, 8.726e-2,
         4.841e-2, 1.907e-2, 1.073e-2, 4.768e-3, 2.768e-3, 1.15e-3, 6.062e-4, 1.941e-4]
      - [2.241e-1, 2.241e-1, 2.212e-1, 2.137e-1, 2.025e-1, 1.854e-1, 1.629e-1, 1.496e-1, 1.192e-1,
         6.767e-2, 3.752e-2, 1.466e-2, 8.184e-3, 3.606e-3, 2.083e-3, 8.58e-4, 4.495e-4, 1.44e-4]
      - [1.394e-1, 1.394e-1, 1.384e-1, 1.356e-1, 1.312e-1, 1.232e-1, 1.106e-1, 1.024e-1, 8.23e-2, 4.704e-2,
         2.616e-2, 1.02e-2, 5.648e-3, 2.47e-3, 1.423e-3, 5.872e-4, 3.062e-4, 9.745e-5]
      - [7.604e-2, 7.604e-2, 7.573e-2, 7.486e-2, 7.327e-2, 6.995e-2, 6.38e-2, 5.941e-2, 4.814e-2, 2.779e-2,
         1.561e-2, 6.124e-3, 3.374e-3, 1.47e-3, 8.51e-4, 3.565e-4, 1.862e-4, 5.885e-5]
      - [3.382e-2, 3.382e-2, 3.372e-2, 3.343e-2, 3.289e-2, 3.165e-2, 2.915e-2, 2.725e-2, 2.219e-2,
         1.299e-2, 7.466e-3, 2.99e-3, 1.643e-3, 7.164e-4, 4.205e-4, 1.823e-4, 9.649e-5, 3.108e-5]
      - [1.108e-2, 1.108e-2, 1.105e-2, 1.097e-2, 1.081e-2, 1.043e-2, 9.646e-3, 9.033e-3, 7.385e-3,
         4.441e-3, 2.653e-3, 1.102e-3, 6.052e-4, 2.644e-4, 1.589e-4, 7.329e-5, 4.038e-5, 1.437e-5]
      - [2.364e-3, 2.364e-3, 2.358e-3, 2.342e-3, 2.31e-3, 2.236e-3, 2.078e-3, 1.955e-3, 1.625e-3, 1.034e-3,
         6.521e-4, 2.83e-4, 1.558e-4, 6.808e-5, 4.25e-5, 2.211e-5, 1.356e-5, 6.317e-6]
      - [2.983e-4, 2.982e-4, 2.977e-4, 2.962e-4, 2.933e-4, 2.863e-4, 2.713e-4, 2.595e-4, 2.268e-4,
         1.592e-4, 1.059e-4, 4.825e-5, 2.723e-5, 1.253e-5, 8.603e-6, 5.689e-6, 4.328e-6, 3.04e-6]
      - [2.297e-5, 2.297e-5, 2.295e-5, 2.29e-5, 2.28e-5, 2.255e-5, 2.2e-5, 2.154e-5, 2.002e-5, 1.548e-5,
         1.093e-5, 5.751e-6, 3.829e-6, 2.446e-6, 2.094e-6, 1.857e-6, 1.737e-6, 1.608e-6]
      - [1.546e-6, 1.546e-6, 1.545e-6, 1.544e-6, 1.542e-6, 1.538e-6, 1.527e-6, 1.516e-6, 1.477e-6,
         1.329e-6, 1.168e-6, 9.867e-7, 9.197e-7, 8.701e-7, 8.574e-7, 8.49e-7, 8.444e-7, 8.374e-7]
      - [3.938e-7, 3.938e-7, 3.938e-7, 3.938e-7, 3.938e-7, 3.937e-7, 3.937e-7, 3.936e-7, 3.933e-7,
         3.923e-7, 3.913e-7, 3.901e-7, 3.896e-7, 3.893e-7, 3.891e-7, 3.89e-7, 3.887e-7, 3.875e-7]
