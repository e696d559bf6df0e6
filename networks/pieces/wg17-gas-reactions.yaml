description: >-
  The 44 reactions of UMIST RATE12 (McElroy et al. 2013, A&A 550, A36) among the gas species of Wang & Goodman
  (2017), less those that photons or cosmic rays drive. Beyond its range the nearest fit is extrapolated, as
  in UMIST's own program.
absent_species: skip

reactions:
  - equation: H2 + H2 -> H2 + H + H
    rate: 1e-8 * exp(-84100/T)
    T_min: 2803
    T_max: 41000
    reference: RATE12 135
  - equation: H2 + H2O -> OH + H2 + H
    rate: 5.8e-9 * exp(-52900/T)
    T_min: 1763
    T_max: 41000
    reference: RATE12 136
  - equation: H2 + OH -> O + H2 + H
    rate: 6e-9 * exp(-50900/T)
    T_min: 1696
    T_max: 41000
    reference: RATE12 139
  - equation: H2 + e- -> H + H + e-
    rate: 3.22e-9 * (T/300)**0.35 * exp(-102000/T)
    T_min: 3400
    T_max: 41000
    reference: RATE12 140
  - equation: H + H2 -> H + H + H
    rate: 4.67e-7 * (T/300)**-1 * exp(-55000/T)
    T_min: 1833
    T_max: 41000
    reference: RATE12 142
  - equation: H + H2O -> OH + H + H
    rate: 5.8e-9 * exp(-52900/T)
    T_min: 1763
    T_max: 41000
    reference: RATE12 143
  - equation: H + OH -> O + H + H
    rate: 6e-9 * exp(-50900/T)
    T_min: 1696
    T_max: 41000
    reference: RATE12 145
  - equation: C+ + Fe -> Fe+ + C
    rate: 2.6e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 173
  - equation: C+ + Si -> Si+ + C
    rate: 2.1e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 194
  - equation: H+ + Fe -> Fe+ + H
    rate: 7.4e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 375
  - equation: H+ + O -> O+ + H
    rate: 6.86e-10 * (T/300)**0.26 * exp(-224.3/T)
    T_min: 10
    T_max: 41000
    reference: RATE12 406
  - equation: H+ + S -> S+ + H
    rate: 1.3e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 415
  - equation: H+ + Si -> Si+ + H
    rate: 9.9e-10
    T_min: 10
    T_max: 41000
    reference: RATE12 418
  - equation: H + He+ -> He + H+
    rate: 1.2e-15 * (T/300)**0.25
    T_min: 10
    T_max: 41000
    reference: RATE12 491
  - equation: H + O+ -> O + H+
    rate: 5.66e-10 * (T/300)**0.36 * exp(8.6/T)
    T_min: 10
    T_max: 41000
    reference: RATE12 492
  - equation: He+ + C -> C+ + He
    rate: 6.3e-15 * (T/300)**0.75
    T_min: 10
    T_max: 300
    reference: RATE12 513
  - equation: He+ + Si -> Si+ + He
    rate: 3.3e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 528
  - equation: O+ + Fe -> Fe+ + O
    rate: 2.9e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 654
  - equation: S+ + Fe -> Fe+ + S
    rate: 1.8e-10
    T_min: 10
    T_max: 41000
    reference: RATE12 703
  - equation: S + C+ -> C + S+
    fits:
      - {rate: 5e-11, T_min: 10, T_max: 4999}
      - {rate: 5.54e-12 * (T/300)**0.86 * exp(-680.7/T), T_min: 5000, T_max: 50000}
    reference: RATE12 707
  - equation: Si+ + Fe -> Fe+ + Si
    rate: 1.9e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 715
  - equation: Si + S+ -> S + Si+
    rate: 1.6e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 723
  - equation: H2 + He+ -> He + H+ + H
    rate: 3.7e-14 * exp(-35/T)
    T_min: 10
    T_max: 300
    reference: RATE12 2677
  - equation: He+ + CO -> O + C+ + He
    rate: 1.6e-9
    T_min: 10
    T_max: 41000
    reference: RATE12 3431
  - equation: He+ + H2O -> OH + He + H+
    rate: 2.04e-10 * (T/300)**-0.5
    T_min: 10
    T_max: 41000
    reference: RATE12 3446
  - equation: He+ + OH -> O+ + He + H
    rate: 1.1e-9 * (T/300)**-0.5
    T_min: 10
    T_max: 41000
    reference: RATE12 3517
  - equation: C + OH -> CO + H
    rate: 1e-10
    T_min: 10
    T_max: 300
    reference: RATE12 5199
  - equation: H2 + O -> OH + H
    rate: 3.14e-13 * (T/300)**2.7 * exp(-3150/T)
    T_min: 297
    T_max: 3532
    reference: RATE12 5361
  - equation: H2 + OH -> H2O + H
    rate: 2.05e-12 * (T/300)**1.52 * exp(-1736/T)
    T_min: 250
    T_max: 2581
    reference: RATE12 5362
  - equation: H + CO -> OH + C
    rate: 1.1e-10 * (T/300)**0.5 * exp(-77700/T)
    T_min: 2590
    T_max: 41000
    reference: RATE12 5377
  - equation: H + H2O -> OH + H2
    rate: 1.59e-11 * (T/300)**1.2 * exp(-9610/T)
    T_min: 250
    T_max: 3000
    reference: RATE12 5382
  - equation: H + OH -> O + H2
    rate: 6.99e-14 * (T/300)**2.8 * exp(-1950/T)
    T_min: 300
    T_max: 2500
    reference: RATE12 5412
  - equation: O + H2O -> OH + OH
    rate: 1.85e-11 * (T/300)**0.95 * exp(-8571/T)
    T_min: 300
    T_max: 2500
    reference: RATE12 5610
  - equation: OH + OH -> H2O + O
    rate: 1.65e-12 * (T/300)**1.14 * exp(-50/T)
    T_min: 200
    T_max: 2500
    reference: RATE12 5690
  - equation: C + O -> CO + photon
    rate: 4.69e-19 * (T/300)**1.52 * exp(50.5/T)
    T_min: 10
    T_max: 14700
    reference: RATE12 6073
  - equation: H + O -> OH + photon
    rate: 9.9e-19 * (T/300)**-0.38
    T_min: 10
    T_max: 300
    reference: RATE12 6120
  - equation: H + OH -> H2O + photon
    rate: 5.26e-18 * (T/300)**-5.22 * exp(-90/T)
    T_min: 20
    T_max: 300
    reference: RATE12 6121
  - equation: C+ + e- -> C + photon
    rate: 2.36e-12 * (T/300)**-0.29 * exp(17.6/T)
    T_min: 10
    T_max: 41000
    reference: RATE12 6158
  - equation: Fe+ + e- -> Fe + photon
    rate: 2.55e-12 * (T/300)**-0.69
    T_min: 10
    T_max: 300
    reference: RATE12 6161
  - equation: H+ + e- -> H + photon
    rate: 3.5e-12 * (T/300)**-0.75
    T_min: 10
    T_max: 20000
    reference: RATE12 6162
  - equation: He+ + e- -> He + photon
    rate: 5.36e-12 * (T/300)**-0.5
    T_min: 10
    T_max: 1000
    reference: RATE12 6166
  - equation: O+ + e- -> O + photon
    rate: 3.24e-12 * (T/300)**-0.66
    T_min: 10
    T_max: 41000
    reference: RATE12 6170
  - equation: S+ + e- -> S + photon
    rate: 5.49e-12 * (T/300)**-0.59
    T_min: 10
    T_max: 1000
    reference: RATE12 6172
  - equation: Si+ + e- -> Si + photon
    rate: 4.26e-12 * (T/300)**-0.62
    T_min: 10
    T_max: 1000
    reference: RATE12 6173
