extends: fiducial
description: Model 6 of Wang & Goodman 2017, Table 2. Ten times the EUV.
star:
  spectrum:
    euv: {scale: 10}
