//! Sorting by a comparison of the user's, which may fail or be no order at all. The standard sort may panic then.

use super::Expr;

/// A stable merge sort, which ends whatever `is_before` gives.
pub fn merge_sort<E>(
    items: &[Expr],
    is_before: &mut impl FnMut(&Expr, &Expr) -> Result<bool, E>,
) -> Result<Vec<Expr>, E> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (left, right) = items.split_at(items.len() / 2);
    let (left, right) = (merge_sort(left, is_before)?, merge_sort(right, is_before)?);
    let (mut left, mut right) = (left.into_iter().peekable(), right.into_iter().peekable());
    let mut merged = Vec::with_capacity(items.len());
    while let (Some(earlier), Some(later)) = (left.peek(), right.peek()) {
        let side = if is_before(later, earlier)? {
            &mut right
        } else {
            &mut left
        };
        merged.extend(side.next());
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

#[test]
fn ties_keep_their_order() {
    let tens = |item: &Expr| item.small().unwrap() / 10;
    let sorted = merge_sort(&[21, 13, 20, 5, 12].map(Expr::Int), &mut |a, b| {
        Ok::<_, ()>(tens(a) < tens(b))
    });
    assert!(sorted.unwrap() == [5, 13, 12, 21, 20].map(Expr::Int));
}
