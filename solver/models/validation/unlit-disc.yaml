extends: fiducial
description: The fiducial disc in the dark for 100 inner orbits. It should not move.
star: {lit_from: 1e4 yr}
grid: {n_r: 128, n_theta: 64}
time: {end: 282.85 yr, snapshot_every: 28.285 yr}
