description: The shock tube of Sod (1978, JCP 27, 1). A thin shell far from the origin stands in for a plane.
network: ideal-gas
network_options: {gamma: 1.4}
grid: {n_r: 256, r_min: 9999999.5 cm, r_max: 10000000.5 cm, spacing: uniform}
initial:
  uniform: {density: 0.125, pressure: 0.1}
  core: {radius: 1e7 cm, density: 1, pressure: 1}
chemistry: {enabled: false}
time: {end: 0.2 s, snapshot_every: 0.2 s}
