description: The isothermal wind of Parker (1958, ApJ 128, 664), from 0.25 to 10 sonic radii, for 30 crossing times.
network: ideal-gas
star: {mass: 1 Msun}
grid: {n_r: 256, r_min: 1.108906 au, r_max: 44.35624 au}
initial: {parker_wind: 1e-20}
hydro:
  isothermal: {temperature: 12123.45 K}  # c = 10 km/s
boundaries: {inner: fixed, outer: fixed}
chemistry: {enabled: false}
time: {end: 63.08 yr, snapshot_every: 6.308 yr}
