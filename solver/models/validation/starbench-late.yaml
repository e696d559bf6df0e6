extends: starbench-early
description: The same front in warmer gas, until it stalls (Bisbas et al. 2015, MNRAS 453, 1324).
grid: {n_r: 1024, r_max: 12 pc}
hydro:
  isothermal: {species: {H: 1000 K}}
time: {end: 3 Myr, snapshot_every: 0.1 Myr}
