description: >-
  The optical forbidden lines of O+ and S+, as five-level ions that electrons excite. They are optically thin.
include: [collision-strengths]
absent_species: skip

options:
  o_ii_cooling: {default: true, description: "Whether the lines of [O II] cool."}
  s_ii_cooling: {default: true, description: "Whether the lines of [S II] cool."}

level_cooling:
  - name: "[O II]"
    when: o_ii_cooling
    species: O+
    reference: decay from Froese Fischer & Tachiev (2004), collisions from Kisielius et al. (2009)
    levels:
      - {energy: 0, weight: 4}
      - {energy: 38574.4, weight: 6}
      - {energy: 38603.21, weight: 4}
      - {energy: 58224.44, weight: 4}
      - {energy: 58227.31, weight: 2}
    transitions:
      - {upper: 2, lower: 1, einstein_a: 4.124e-05, deexcitation: {e-: "by_electrons(6, 0.831, 0.834, 0.844, 0.856, 0.881)"}}
      - {upper: 3, lower: 1, einstein_a: 0.0001635, deexcitation: {e-: "by_electrons(4, 0.553, 0.554, 0.561, 0.569, 0.585)"}}
      - {upper: 3, lower: 2, einstein_a: 1.241e-07, deexcitation: {e-: "by_electrons(4, 1.24, 1.2, 1.18, 1.19, 1.23)"}}
      - {upper: 4, lower: 1, einstein_a: 0.05646, deexcitation: {e-: "by_electrons(4, 0.251, 0.256, 0.265, 0.274, 0.29)"}}
      - {upper: 4, lower: 2, einstein_a: 0.1106, deexcitation: {e-: "by_electrons(4, 0.82, 0.851, 0.93, 0.996, 1.08)"}}
      - {upper: 4, lower: 3, einstein_a: 0.05871, deexcitation: {e-: "by_electrons(4, 0.454, 0.472, 0.516, 0.55, 0.595)"}}
      - {upper: 5, lower: 1, einstein_a: 0.02265, deexcitation: {e-: "by_electrons(2, 0.129, 0.132, 0.136, 0.141, 0.149)"}}
      - {upper: 5, lower: 2, einstein_a: 0.05824, deexcitation: {e-: "by_electrons(2, 0.326, 0.339, 0.371, 0.396, 0.427)"}}
      - {upper: 5, lower: 3, einstein_a: 0.09668, deexcitation: {e-: "by_electrons(2, 0.319, 0.331, 0.36, 0.386, 0.421)"}}
      - {upper: 5, lower: 4, einstein_a: 3.16e-10, deexcitation: {e-: "by_electrons(2, 0.279, 0.285, 0.305, 0.327, 0.361)"}}

  - name: "[S II]"
    when: s_ii_cooling
    species: S+
    reference: decay from Irimia & Froese Fischer (2005), collisions from Tayal & Zatsarinny (2010)
    levels:
      - {energy: 0, weight: 4}
      - {energy: 21370.07, weight: 4}
      - {energy: 21415.81, weight: 6}
      - {energy: 35285.76, weight: 2}
      - {energy: 35352.97, weight: 4}
    transitions:
      - {upper: 2, lower: 1, einstein_a: 0.000684, deexcitation: {e-: "by_electrons(4, 2.66, 2.56, 2.41, 2.3, 2.1)"}}
      - {upper: 3, lower: 1, einstein_a: 0.0002019, deexcitation: {e-: "by_electrons(6, 3.98, 3.83, 3.61, 3.44, 3.16)"}}
      - {upper: 3, lower: 2, einstein_a: 3.46e-07, deexcitation: {e-: "by_electrons(6, 7.32, 6.89, 6.35, 6.02, 5.51)"}}
      - {upper: 4, lower: 1, einstein_a: 0.0772, deexcitation: {e-: "by_electrons(2, 0.686, 0.704, 0.727, 0.736, 0.715)"}}
      - {upper: 4, lower: 2, einstein_a: 0.1424, deexcitation: {e-: "by_electrons(2, 1.48, 1.47, 1.48, 1.5, 1.5)"}}
      - {upper: 4, lower: 3, einstein_a: 0.0681, deexcitation: {e-: "by_electrons(2, 1.79, 1.78, 1.76, 1.75, 1.7)"}}
      - {upper: 5, lower: 1, einstein_a: 0.192, deexcitation: {e-: "by_electrons(4, 1.38, 1.42, 1.46, 1.48, 1.43)"}}
      - {upper: 5, lower: 2, einstein_a: 0.1148, deexcitation: {e-: "by_electrons(4, 2.4, 2.39, 2.38, 2.38, 2.33)"}}
      - {upper: 5, lower: 3, einstein_a: 0.1567, deexcitation: {e-: "by_electrons(4, 4.07, 4.06, 4.07, 4.08, 4.06)"}}
      - {upper: 5, lower: 4, einstein_a: 9.14e-07, deexcitation: {e-: "by_electrons(4, 1.76, 1.8, 1.84, 1.86, 1.8)"}}
