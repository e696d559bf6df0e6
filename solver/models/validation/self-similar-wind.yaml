description: The isothermal disc wind of Clarke & Alexander (2016, MNRAS 460, 3044), with no gravity or rotation.
network: ideal-gas
grid: {n_r: 96, n_theta: 48, r_min: 0.01 au, r_max: 10 au}
initial:
  wind_base: {density: 1e-20, radius: 1 au, density_index: -1.5}
hydro:
  isothermal: {temperature: 12123.45 K}  # c = 10 km/s
  density_floor: 1e-24
chemistry: {enabled: false}
time: {end: 10 yr, snapshot_every: 2 yr}
