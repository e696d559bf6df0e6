name: wg17-physical
description: >-
  The species of wg17 with the standard treatment where it departs from it: trapping inside the level balance,
  collisional ionisation, forbidden lines, secondary electrons, and calculated collision rates.

include: [wg17, hot-gas, forbidden-lines, secondary-electrons]

options:
  line_trapping: level_balance
  hydrogen_collisions: calculated
  molecular_colliders: weighted
  oxygen_1d_reacts: true

reactions:
  - equation: He+ + e- -> He + photon
    rate: 1.26e-14 * (5.7067e5/T)**0.75
    replace: true
    reference: case B, Hui & Gnedin (1997); the fit of RATE12 ends at 1000 K
