description: A linear sound wave that crosses a periodic thin shell once.
network: ideal-gas
grid: {n_r: 128, r_min: 1e7 cm, r_max: 10000001 cm, spacing: uniform}
initial:
  uniform: {density: 1, pressure: 0.6}
  sound_wave: 1e-6
boundaries: {inner: periodic, outer: periodic}
chemistry: {enabled: false}
time: {end: 1 s, snapshot_every: 1 s}
