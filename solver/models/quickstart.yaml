extends: fiducial
description: The fiducial disc, coarse and short.
grid: {n_r: 64, n_theta: 32}
time: {end: 150 yr, snapshot_every: 15 yr}
