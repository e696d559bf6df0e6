extends: fiducial
description: Model 1 of Wang & Goodman 2017, Table 2. No Lyman-Werner photons.
star:
  spectrum:
    lyman_werner: {scale: 0}
