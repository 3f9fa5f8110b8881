"""The sieve of Eratosthenes."""


def primes(n: int) -> int:
    is_prime, count = [True] * (n + 1), 0
    for i in range(2, n + 1):
        if is_prime[i]:
            count += 1
            for j in range(i * i, n + 1, i):
                is_prime[j] = False
    return count


print(primes(2_000_000))
