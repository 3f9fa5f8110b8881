//! Choices of places.

use crate::halt;

/// Each rising list of so many places below `count`, in the lexicographic order.
pub fn subsets_of_size(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    if let Some(left_out) = count.checked_sub(size) {
        let total: f64 = (0..size.min(left_out))
            .map(|at| (count - at) as f64 / (at + 1) as f64)
            .product();
        halt::check_items((total * (size + 4) as f64) as usize);
    }
    std::iter::successors(
        (size <= count).then(|| Vec::from_iter(0..size)),
        move |last| {
            halt::poll();
            // The last place that can still move does, and those after it follow closely.
            let moving = (0..size).rev().find(|&at| last[at] + size - at < count)?;
            Some(
                last[..moving]
                    .iter()
                    .copied()
                    .chain(last[moving] + 1..)
                    .take(size)
                    .collect(),
            )
        },
    )
}
