"""Simpson's rule."""

import math
from collections.abc import Callable


def bell(x: float) -> float:
    return math.exp(-(x**2)) * math.cos(x)


def simpson(f: Callable[[float], float], a: float, b: float, n: int) -> float:
    h = (b - a) / n
    total = f(a) + f(b)
    for k in range(1, n):
        total += (2 if k % 2 == 0 else 4) * f(a + k * h)
    return total * h / 3


print(round(10**6 * simpson(bell, 0, 3, 100_000)))
