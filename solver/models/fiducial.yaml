description: The photoevaporating disc of Wang & Goodman 2017 (ApJ 847, 11), Table 1.
network: wg17

star:
  mass: 1 Msun
  spectrum:
    soft_fuv: {energy: 7 eV, photons: 4.5e42}
    lyman_werner: {energy: 12 eV, photons: 1.6e40}
    euv: {energy: 25 eV, photons: 5.0e40}
    x_ray: {energy: 1 keV, photons: 1.6e39}

grid: {n_r: 256, n_theta: 128, r_min: 2 au, r_max: 100 au}

disc:
  radius: 100 au
  n_H: 1e10
  temperature: 20 K
  density_index: -2.25
  temperature_index: -0.5

hydro:
  density_floor: 2e-21    # about 1e3 H nuclei per cm^3 at 2 au; the paper gives none
  temperature_floor: 3 K

time:
  end: 500 yr
  snapshot_every: 25 yr
