extends: fiducial
description: Model 2 of Wang & Goodman 2017, Table 2. A hundred times the Lyman-Werner photons.
star:
  spectrum:
    lyman_werner: {scale: 100}
