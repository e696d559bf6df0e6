extends: fiducial
description: The fiducial disc on a grid that is cheap enough to try every open choice.
grid: {n_r: 64, n_theta: 32}
time: {end: 200 yr}
