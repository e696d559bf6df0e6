description: Downward rate coefficients of ions with electrons, from collision strengths at five temperatures.

variables:  # how far T has come through each interval, in its logarithm
  past_5000K: clamp(log(T/5e3) / log(2), 0, 1)
  past_10000K: clamp(log(T/1e4) / log(2), 0, 1)
  past_20000K: clamp(log(T/2e4) / log(3/2), 0, 1)
  past_30000K: clamp(log(T/3e4) / log(5/3), 0, 1)

functions:
  by_electrons:
    of: [g_upper, at_5000K, at_10000K, at_20000K, at_30000K, at_50000K]
    formula: >-
      8.629e-6 / (g_upper * sqrt(T)) * (at_5000K + (at_10000K - at_5000K) * past_5000K
      + (at_20000K - at_10000K) * past_10000K + (at_30000K - at_20000K) * past_20000K
      + (at_50000K - at_30000K) * past_30000K)
