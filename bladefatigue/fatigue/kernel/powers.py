"""Powers and logarithms of eight numbers at once, which the C library does only one at a time."""

import math
from typing import Any

from bladefatigue.counting.compiler import inlined
from bladefatigue.counting.lanes import Lanes, exponent, larger, multiply_add, power_of_two, smaller, spread

_ROUNDER = 1.5 * 2.0**52  # adding it leaves no bits for a fraction
_ROOT_TWO = math.sqrt(2)


def _polynomial(coefficients: list[float]) -> Any:
    """A stage that gives the polynomial of x. Its even and odd terms are summed side by side."""
    terms = tuple(coefficients)
    last_even, last_odd = (len(terms) - 1) // 2 * 2, len(terms) // 2 * 2 - 1

    @inlined
    def polynomial(x: Lanes) -> Lanes:
        square, even, odd = x * x, spread(terms[last_even]), spread(terms[last_odd])
        for power in range(last_even - 2, -1, -2):
            even = multiply_add(even, square, terms[power])
        for power in range(last_odd - 2, 0, -2):
            odd = multiply_add(odd, square, terms[power])
        return multiply_add(odd, x, even)

    return polynomial


def _exp2(terms: int) -> Any:
    series = _polynomial([math.log(2) ** k / math.factorial(k) for k in range(terms)])

    @inlined
    def exp2(x: Lanes) -> Lanes:
        """2^x: a whole power of two times a Taylor series. It underflows to 0 and overflows to infinity."""
        x = smaller(larger(x, -1023.0), 1024.0)
        whole = (x + _ROUNDER) - _ROUNDER
        return series(x - whole) * power_of_two(whole)

    return exp2


def _log2(terms: int) -> Any:
    series = _polynomial([2 / math.log(2) / (2 * k + 1) for k in range(terms)])

    @inlined
    def log2(x: Lanes) -> Lanes:
        """Of x clipped to 1e-300..1e300: the exponent plus the series of 2·artanh((r − 1)/(r + 1)) in the rest r."""
        x = larger(smaller(x, 1e300), 1e-300)
        whole = exponent(x * _ROOT_TWO)
        scale = power_of_two(whole)
        s = (x - scale) / (x + scale)
        return multiply_add(series(s * s), s, whole)

    return log2


exp2, log2 = _exp2(11), _log2(8)  # to about 1e-13
rough_exp2, rough_log2 = _exp2(7), _log2(4)  # to about 1e-7


@inlined
def sum_of_powers(x: Lanes, y: Lanes, m: int) -> Lanes:
    """x^m + y^m for m of at least 1, by repeated squaring. Two vectors share the branches on m."""
    while m & 1 == 0:
        x, y, m = x * x, y * y, m >> 1
    of_x, of_y = x, y
    while m > 1:
        x, y, m = x * x, y * y, m >> 1
        if m & 1:
            of_x, of_y = of_x * x, of_y * y
    return of_x + of_y
