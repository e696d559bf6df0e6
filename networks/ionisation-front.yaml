name: ionisation-front
description: >-
  Hydrogen with one cross section and one recombination coefficient, as in the comparisons of Iliev et al. (2006,
  MNRAS 371, 1057) and Bisbas et al. (2015, MNRAS 453, 1324). It neither heats nor cools.

species: [e-, H+, H]
abundances: {H: 1}

parameters:
  alpha_B:
    default: 2.59e-13 cm^3/s
    description: The recombination coefficient.

reactions:
  - equation: H+ + e- -> H + photon
    rate: alpha_B

photoreactions:
  - equation: H -> H+ + e-
    threshold: 13.598 eV
    cross_section: 6.3e-18
    heat: 0
