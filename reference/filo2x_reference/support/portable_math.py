"""Logarithm, exponential and arcsine from the four basic operations and the square root.

Those of the C library can differ in the last bit between systems. One bit can flip a decision,
and then a run would not repeat on another machine.
"""

import math
from typing import Final

LN2: Final = 0.6931471805599453


def log(x: float) -> float:
    """For x > 0: x = m · 2^e, and ln m = 2 atanh z with z = (m - 1) / (m + 1)."""
    mantissa, exponent = math.frexp(x)
    if mantissa < 0.75:
        mantissa, exponent = 2.0 * mantissa, exponent - 1
    z = (mantissa - 1.0) / (mantissa + 1.0)
    series = 0.0
    for k in range(21, 0, -2):
        series = series * (z * z) + 1.0 / k
    return 2.0 * z * series + exponent * LN2


def exp(x: float) -> float:
    """e^x = 2^n · e^r with a small r, for which Taylor's series is short."""
    n = math.floor(x / LN2 + 0.5)
    r = x - n * LN2
    series = 1.0
    for k in range(13, 0, -1):
        series = 1.0 + series * (r / k)
    return math.ldexp(series, n)


def asin(x: float) -> float:
    """For x ≥ 0: halve the angle until Taylor's series is short. An x above 1 counts as 1."""
    x, factor = min(x, 1.0), 1.0
    while x > 0.05:
        x, factor = x / math.sqrt(2.0 + 2.0 * math.sqrt(1.0 - x * x)), 2.0 * factor
    s = x * x
    series = 1 / 6 + s * (3 / 40 + s * (5 / 112 + s * (35 / 1152 + s * (63 / 2816))))
    return factor * x * (1.0 + s * series)
