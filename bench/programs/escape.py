"""Arithmetic on floats: the points of a grid that stay near the Mandelbrot set."""


def stays(re: float, im: float) -> bool:
    x, y, n = 0.0, 0.0, 0
    while n < 40 and x * x + y * y <= 4:
        x, y = x * x - y * y + re, 2 * x * y + im
        n += 1
    return n == 40


print(sum(stays(-2 + i * 0.01003, -1.2 + j * 0.01003) for i in range(250) for j in range(250)))
