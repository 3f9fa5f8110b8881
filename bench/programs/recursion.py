def ways(n: int, parts: int) -> int:
    if n == 0:
        return 1
    if n < 0 or parts == 0:
        return 0
    return ways(n - parts, parts) + ways(n, parts - 1)


print(ways(42, 42))
