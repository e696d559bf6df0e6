extends: fiducial
description: Model 11 of Wang & Goodman 2017, Table 2. The fiducial disc, coarser and for longer.
grid: {n_r: 128, n_theta: 64}
time: {end: 2000 yr}
