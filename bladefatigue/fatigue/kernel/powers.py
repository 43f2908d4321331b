"""Powers and logarithms of eight numbers at once, to about 1e-13, which the C library does only one at a time."""

import math

from bladefatigue.counting.compiler import inlined
from bladefatigue.counting.lanes import Lanes, exponent, larger, multiply_add, power_of_two, smaller, spread

_ROUNDER = 1.5 * 2.0**52  # adding it leaves no bits for a fraction
_EXP = tuple(math.log(2) ** k / math.factorial(k) for k in range(11))
_LOG = tuple(2 / math.log(2) / (2 * k + 1) for k in range(8))
_ROOT_TWO = math.sqrt(2)


@inlined
def exp2(x: Lanes) -> Lanes:
    """2^x: a whole power of two times a Taylor series. It underflows to 0 and overflows to infinity."""
    x = smaller(larger(x, -1023.0), 1024.0)
    whole = (x + _ROUNDER) - _ROUNDER
    fraction = x - whole
    square = fraction * fraction
    even, odd = multiply_add(square, _EXP[10], _EXP[8]), spread(_EXP[9])
    even, odd = multiply_add(even, square, _EXP[6]), multiply_add(odd, square, _EXP[7])
    even, odd = multiply_add(even, square, _EXP[4]), multiply_add(odd, square, _EXP[5])
    even, odd = multiply_add(even, square, _EXP[2]), multiply_add(odd, square, _EXP[3])
    even, odd = multiply_add(even, square, _EXP[0]), multiply_add(odd, square, _EXP[1])
    return multiply_add(odd, fraction, even) * power_of_two(whole)


@inlined
def log2(x: Lanes) -> Lanes:
    """log2 x of x clipped to 1e-300..1e300: the exponent plus the series of 2·artanh((r − 1)/(r + 1)) in the rest r."""
    x = larger(smaller(x, 1e300), 1e-300)
    whole = exponent(x * _ROOT_TWO)
    scale = power_of_two(whole)
    s = (x - scale) / (x + scale)
    square = s * s
    fourth = square * square
    even, odd = multiply_add(fourth, _LOG[6], _LOG[4]), multiply_add(fourth, _LOG[7], _LOG[5])
    even, odd = multiply_add(even, fourth, _LOG[2]), multiply_add(odd, fourth, _LOG[3])
    even, odd = multiply_add(even, fourth, _LOG[0]), multiply_add(odd, fourth, _LOG[1])
    return multiply_add(multiply_add(odd, square, even), s, whole)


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
