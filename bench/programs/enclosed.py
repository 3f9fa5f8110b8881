"""Simpson's rule for one fixed function."""

import math


def bell(x: float) -> float:
    return math.exp(-(x**2)) * math.cos(x)


N = 100_000
H = 3 / N
inner = sum((2 if k % 2 == 0 else 4) * bell(k * H) for k in range(1, N))
print(round(10**6 * (bell(0) + inner + bell(3)) * H / 3))
