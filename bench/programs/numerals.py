"""Deep symbolic recursion on unary numerals."""

import sys

Numeral = tuple["Numeral"] | None
sys.setrecursionlimit(1_000_000)


def plus(a: Numeral, b: Numeral) -> Numeral:
    return b if a is None else (plus(a[0], b),)


def times(a: Numeral, b: Numeral) -> Numeral:
    return None if a is None else plus(b, times(a[0], b))


def count(a: Numeral) -> int:
    return 0 if a is None else count(a[0]) + 1


def numeral(n: int) -> Numeral:
    return None if n == 0 else (numeral(n - 1),)


print(sum(count(times(numeral(k), numeral(150))) for k in range(1, 101)))
