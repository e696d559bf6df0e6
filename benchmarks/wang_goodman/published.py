"""Tables 2 and 3 of Wang & Goodman 2017 (ApJ 847, 11). None stands for a dash."""

from typing import NamedTuple


class Row(NamedTuple):
    label: str
    rate: float  # 1e-9 Msun/yr
    scatter: float | None
    gorti_hollenbach: float  # 1e-9 Msun/yr
    heating: float  # 1e30 erg/s
    efficiency: float | None
    speed: float | None  # km/s


TABLE_2 = [
    Row("fiducial", 2.5, 0.2, 11.6, 4.4, 0.67, 39),
    Row("no Lyman-Werner", 2.5, 0.3, 9.3, 4.1, 0.67, 38),
    Row("100 x Lyman-Werner", 17.6, 2.1, 61.3, 9.1, 0.60, 18),
    Row("no soft FUV", 1.1, 0.1, 2.7, 2.3, 0.53, 58),
    Row("soft FUV only", 0.0, None, 0.2, 1.0, None, None),
    Row("no EUV", 0.0, None, 3.7, 1.6, None, None),
    Row("10 x EUV", 9.4, 0.7, 107.8, 26.7, 0.74, 33),
    Row("no X-rays", 2.1, 0.2, 6.9, 2.6, 0.80, 38),
    Row("10 x X-rays", 9.1, 0.4, 55.6, 14.1, 0.42, 24),
    Row("10 Å grains", 2.8, 0.6, 10.5, 3.5, 0.68, 30),
    Row("X-rays, few coolants", 11.2, 4.2, 105.0, 0.8, 0.54, 5),
    Row("128 x 64, 2000 yr", 2.7, 0.6, 16.1, 3.0, 0.58, 32),
]
UNMASKED = 10  # the model whose rate is without the Bernoulli mask

LINES = ("[O I] 63", "[O I] 6300", "[S I] 25", "[Si II] 35", "H2 lines", "OH and H2O lines", "CO lines")
TABLE_3 = [  # log10(L / Lsun)
    (-4.31, -7.36, -4.00, -5.65, -4.67, -4.29, -3.89),
    (-4.34, -8.17, -3.96, -5.73, -4.60, -4.36, -3.90),
    (-3.75, -4.69, -4.17, -4.73, -4.11, -3.57, -3.91),
    (-5.05, -7.72, -5.05, -6.48, -5.26, -3.61, -5.68),
    (-5.05, None, -4.68, None, -5.61, -4.30, -4.26),
    (-4.22, -7.31, -3.97, -5.58, -5.03, -4.63, -3.88),
    (-4.43, -7.13, -3.88, -5.36, -3.65, -3.56, -3.78),
    (-4.74, -8.02, -4.61, -6.30, -4.72, -4.26, -4.23),
    (-3.57, -5.99, -3.11, -4.69, -4.15, -3.38, -3.37),
    (-4.47, -4.94, -4.39, -5.94, -4.39, -4.07, -4.59),
    (-4.38, -6.88, None, -4.55, None, None, None),
    (-4.49, -5.24, -4.32, -5.98, -4.79, -4.94, -4.83),
]
