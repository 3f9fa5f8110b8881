//! Ways to order things, and to split them up.

use crate::halt;
use crate::number::{Integer, check_bits};

/// Every order of the items, in the lexicographic order of their places.
pub fn permutations<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    halt::poll();
    if items.is_empty() {
        return vec![Vec::new()];
    }
    let mut found = Vec::new();
    for first in 0..items.len() {
        let others = [&items[..first], &items[first + 1..]].concat();
        for rest in permutations(&others) {
            found.push([&items[first..=first], &rest].concat());
        }
    }
    found
}

/// 1 if an even number of pairs are out of order, -1 if an odd number are, and 0 if two are equal.
pub fn permutation_sign(indices: &[i64]) -> i64 {
    let mut sign = 1;
    for (at, index) in indices.iter().enumerate() {
        halt::poll();
        for earlier in &indices[..at] {
            sign *= index.cmp(earlier) as i64;
        }
    }
    sign
}

/// How many orders of `n` things leave none in its place, by Euler's recurrence.
pub fn derangements(n: usize) -> Integer {
    check_bits(n as f64 * (n as f64).log2());
    let mut count = Integer::ONE;
    for k in 1..=n as i64 {
        halt::poll();
        count = count * k + if k % 2 == 0 { 1 } else { -1 };
    }
    count
}

/// How many ways there are to split `n` things into sets. It starts row `n` of Peirce's triangle.
pub fn bell_number(n: usize) -> Integer {
    let mut row = vec![Integer::ONE];
    for _ in 0..n {
        halt::poll();
        let mut next = vec![row[row.len() - 1].clone()];
        for (left, above) in row.iter().enumerate() {
            next.push(&next[left] + above);
        }
        row = next;
    }
    row.swap_remove(0)
}

/// How many ways there are to write `n` as a sum of exactly so many positive integers.
pub fn partitions_into(n: usize, parts: usize) -> Integer {
    // Taking 1 from each part and turning the diagram over leaves a partition of the rest into parts of at most this size.
    let Some(rest) = n.checked_sub(parts) else {
        return Integer::ZERO;
    };
    halt::check_items(rest);
    let mut counts = vec![Integer::ZERO; rest + 1];
    counts[0] = Integer::ONE;
    for size in 1..=parts.min(rest) {
        halt::poll();
        for total in size..=rest {
            counts[total] = &counts[total] + &counts[total - size];
        }
    }
    counts.swap_remove(rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::combinatorics::partitions;

    #[test]
    fn the_counts_are_those_of_listing() {
        let orders = permutations(&[0, 1, 2, 3, 4]);
        assert!(orders.len() == 120 && orders.is_sorted());
        assert_eq!(
            orders
                .iter()
                .filter(|order| permutation_sign(order) == 1)
                .count(),
            60
        );
        let is_deranged =
            |order: &&Vec<i64>| order.iter().zip(0..).all(|(item, place)| *item != place);
        assert_eq!(
            derangements(5),
            orders.iter().filter(is_deranged).count().into()
        );
        assert_eq!(
            (permutation_sign(&[1, 3, 2]), permutation_sign(&[1, 2, 1])),
            (-1, 0)
        );
    }

    #[test]
    fn the_splits_add_up() {
        assert_eq!(
            [0, 1, 3, 6].map(bell_number),
            [1i64, 1, 5, 203].map(Integer::from)
        );
        let total = (0..=31).fold(Integer::ZERO, |total, parts| {
            total + partitions_into(30, parts)
        });
        assert_eq!(total, partitions(30));
    }
}
