name: dark-cloud
description: >-
  An example of a whole database: all of UMIST RATE22 in a cold, shaded cloud. Run `netgen fetch rate22` first.

include: [grain-h2-formation, line-shielding]

species: all
databases:
  - file: rate22
    skip_lines: [2061]  # it repeats line 1452

parameters:  # the columns are those of such a depth
  Av: 10
  N_H2: 9e21 cm^-2
  N_CO: 1e18 cm^-2

abundances:  # the usual low-metal gas, with hydrogen molecular and the rest atomic
  H2: 0.5
  H: 5e-5
  He: 0.09
  C: 1.4e-4
  N: 7.5e-5
  O: 3.2e-4
  F: 2e-8
  Na: 2e-9
  Mg: 7e-9
  Si: 8e-9
  P: 3e-9
  S: 8e-8
  Cl: 4e-9
  Fe: 3e-9
