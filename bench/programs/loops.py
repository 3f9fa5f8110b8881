def coprime_pairs(n: int) -> int:
    count = 0
    for i in range(1, n + 1):
        for j in range(1, n + 1):
            a, b = i, j
            while b != 0:
                a, b = b, a % b
            if a == 1:
                count += 1
    return count


print(coprime_pairs(400))
