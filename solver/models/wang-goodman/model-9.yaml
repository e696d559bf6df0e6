extends: fiducial
description: Model 9 of Wang & Goodman 2017, Table 2. As many grains, of twice the radius.
network_options: {grain_radius: 10 angstrom}
