extends: fiducial
description: Model 4 of Wang & Goodman 2017, Table 2. Soft FUV only.
star:
  spectrum:
    lyman_werner: {scale: 0}
    euv: {scale: 0}
    x_ray: {scale: 0}
