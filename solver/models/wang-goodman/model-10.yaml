extends: fiducial
description: Model 10 of Wang & Goodman 2017, Table 2. X-rays only, a tenth of the grains, and no molecular or S I cooling.
# Its published rate is without the Bernoulli mask: read mass_loss_rate_unmasked_msun_yr.
network_options:
  h2_cooling: false
  co_cooling: false
  oh_cooling: false
  h2o_cooling: false
  s_i_cooling: false
abundances: {Gr: 1e-8}
star:
  spectrum:
    soft_fuv: {scale: 0}
    lyman_werner: {scale: 0}
    euv: {scale: 0}
