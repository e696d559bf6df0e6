extends: fiducial
description: Model 0 of Wang & Goodman 2017, Table 2. The fiducial disc.
