extends: fiducial
description: Model 8 of Wang & Goodman 2017, Table 2. Ten times the X-rays.
star:
  spectrum:
    x_ray: {scale: 10}
