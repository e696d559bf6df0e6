extends: fiducial
description: Model 3 of Wang & Goodman 2017, Table 2. No soft FUV.
star:
  spectrum:
    soft_fuv: {scale: 0}
