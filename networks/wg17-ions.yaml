name: wg17-ions
description: >-
  wg17-physical with the molecular ions that wg17 lacks, so that molecular gas recombines dissociatively and
  ion-molecule reactions rebuild CO and water.

include: [wg17-physical, molecular-ion-reactions, molecular-ion-photoreactions]

species: [H2+, H3+, OH+, H2O+, H3O+, O2, O2+, CH, CH+, CH2, CH2+, CH3+, CO+, HCO+]

remove: [H2 -> H + H+ + e-]

reactions:
  - equation: H2 -> H2+ + e-
    when: secondary_electrons
    add: true
    rate: secondary_H2_rate

  # The ions that H2 does not destroy live long enough to meet a charged grain.
  - {equation: Gr- + H3+ -> Gr + H2 + H, rate: attractive_capture / sqrt(mass(H3+))}
  - {equation: Gr- + H3O+ -> Gr + H2O + H, rate: attractive_capture / sqrt(mass(H3O+))}
  - {equation: Gr- + HCO+ -> Gr + CO + H, rate: attractive_capture / sqrt(mass(HCO+))}
  - {equation: Gr- + O2+ -> Gr + O2, rate: attractive_capture / sqrt(mass(O2+))}
  - {equation: Gr- + CH3+ -> Gr + CH2 + H, rate: attractive_capture / sqrt(mass(CH3+))}
