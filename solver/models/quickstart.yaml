extends: fiducial
description: The fiducial disc, coarse and short.
grid: {n_r: 96, n_theta: 48}
time: {end: 150 yr, snapshot_every: 15 yr}
