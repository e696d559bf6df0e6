description: >-
  An isothermal wind from the base density of Font et al. (2004, ApJ 607, 890), as fitted by Alexander & Armitage
  (2007, MNRAS 375, 500), for 1e41 ionising photons a second.
network: ideal-gas
star: {mass: 1 Msun}
grid: {n_r: 96, n_theta: 48, r_min: 0.266 au, r_max: 177.4 au}  # 0.03 to 20 GM/c^2
initial:
  wind_base: {profile: ionised, density: 6.258e-20, radius: 8.871 au}  # 1.35 m_H times 2.77e4 cm^-3
hydro:
  isothermal: {temperature: 12123.45 K}  # c = 10 km/s
  density_floor: 1e-23
chemistry: {enabled: false}
time: {end: 300 yr, snapshot_every: 50 yr}
