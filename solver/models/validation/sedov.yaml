description: The blast wave of Sedov (1959), with an energy of 1 erg inside r = 1/32 cm.
network: ideal-gas
grid: {n_r: 256, r_min: 0 cm, r_max: 1 cm, spacing: uniform}
initial:
  uniform: {density: 1, pressure: 1e-5}
  core: {radius: 0.03125 cm, density: 1, pressure: 5215.189175235227}  # (gamma - 1) E / volume
boundaries: {inner: reflect}
chemistry: {enabled: false}
time: {end: 0.4 s, snapshot_every: 0.4 s}
