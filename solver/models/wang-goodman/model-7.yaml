extends: fiducial
description: Model 7 of Wang & Goodman 2017, Table 2. No X-rays.
star:
  spectrum:
    x_ray: {scale: 0}
