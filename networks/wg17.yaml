name: wg17
description: The thermochemistry of Wang & Goodman (2017, ApJ 847, 11), section 2.3 and appendix A.

include:
  - wg17-gas-reactions
  - recombination-cooling
  - atomic-photoionisation
  - molecular-photoreactions
  - excited-states
  - grains
  - atomic-lines
  - molecular-lines

species: [e-, H+, H, H2, H2*, He, He+, O, O+, O*, OH, H2O, C, C+, CO, S, S+, Si, Si+, Fe, Fe+, Gr, Gr+, Gr-]

abundances:  # their table 1
  H2: 0.5
  He: 0.1
  H2O: 1.8e-4
  CO: 1.4e-4
  S: 2.8e-5
  Si: 1.7e-6
  Fe: 1.7e-7
  Gr: 1.0e-7
