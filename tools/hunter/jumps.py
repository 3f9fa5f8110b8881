"""The search for a jump of the real part of an antiderivative, at a place where its integrand is real and bounded."""

from __future__ import annotations

from itertools import pairwise

from mpmath import mp
from values import NoValueError, Number, Point, finite

GRID = [-6.513 + 0.3271 * k for k in range(43)]
HALVINGS = 60
# What is smaller than this, beside the values of the antiderivative, could be rounding.
LEAST_JUMP = 1e-7


def jump_in(f: str, primitive: str, point: Point, low: Number, high: Number) -> Number | None:
    """Follows the half in which the rise differs more from Simpson's rule, and gives the place if a gap is left."""

    def at(formula: str, x: Number) -> Number:
        return finite(formula, point | {"x": x})

    def mismatch(a: Number, b: Number) -> Number:
        area = (b - a) * (at(f, a) + 4 * at(f, (a + b) / 2) + at(f, b)) / 6
        return abs(mp.re(at(primitive, b) - at(primitive, a) - area))

    least = LEAST_JUMP * (1 + max(abs(at(primitive, end)) for end in (low, high)))
    gap = mismatch(low, high)
    for _ in range(HALVINGS):
        if gap < least:
            return None
        middle = (low + high) / 2
        gap, low, high = max((mismatch(a, b), a, b) for a, b in ((low, middle), (middle, high)))
    sides = [(at(f, end + 1e-8 * side), at(f, end)) for end, side in ((low, -1), (high, 1))]
    is_bounded = all(abs(near - nearer) < 0.01 * (1 + abs(near)) for near, nearer in sides)
    is_real = all(abs(mp.im(near)) < 1e-30 for near, _ in sides)
    with mp.extradps(300):
        return low if is_bounded and is_real and mismatch(low, high) > least else None


def first_jump(f: str, primitive: str, point: Point) -> Number | None:
    for low, high in pairwise(map(mp.mpf, GRID)):
        try:
            if (place := jump_in(f, primitive, point, low, high)) is not None:
                return place
        except NoValueError:
            continue
    return None
