extends: fiducial
description: Model 5 of Wang & Goodman 2017, Table 2. No EUV.
star:
  spectrum:
    euv: {scale: 0}
