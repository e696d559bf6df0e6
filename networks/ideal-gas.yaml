name: ideal-gas
description: One species that never reacts, for tests of the hydrodynamics.

species: [H]
abundances: {H: 1}

options:
  gamma:
    default: 1.6666666666666667
    minimum: 1.001
    description: The ratio of specific heats.

heat_capacities: {H: 1 / (gamma - 1)}
