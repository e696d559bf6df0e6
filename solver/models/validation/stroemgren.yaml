description: An R-type front in static hydrogen (Iliev et al. 2006, MNRAS 371, 1057, test 1).
network: ionisation-front
abundances: {H: 0.9988, H+: 1.2e-3, e-: 1.2e-3}
star:
  spectrum:
    ionising: {energy: 13.6 eV, photons: 5e48}
grid: {n_r: 128, r_min: 0 kpc, r_max: 6.6 kpc, spacing: uniform}
initial:
  uniform: {n_H: 1e-3, temperature: 1e4 K}
boundaries: {inner: reflect}
hydro:
  enabled: false
  isothermal: {temperature: 1e4 K}
time: {end: 500 Myr, snapshot_every: 10 Myr, max_step: 0.5 Myr}
