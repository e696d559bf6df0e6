description: The early expansion of a D-type front (Bisbas et al. 2015, MNRAS 453, 1324).
network: ionisation-front
parameters: {alpha_B: 2.7e-13}
star:
  spectrum:
    ionising: {energy: 13.6 eV, photons: 1e49}
grid: {n_r: 512, r_min: 0 pc, r_max: 2 pc, spacing: uniform}
initial:
  uniform: {density: 5.21e-21, temperature: 100 K}
boundaries: {inner: reflect}
hydro:
  isothermal: {temperature: 1e4 K, species: {H: 100 K}}
time: {end: 0.14 Myr, snapshot_every: 0.01 Myr}
