//! Binary splitting, after Haible and Papanikolaou, for sums of `a(k)/b(k) * p(from)/q(from) * ... * p(k)/q(k)`.

use crate::expr::Expr;

/// A range of terms. `p`, `q` and `b` are the products of those functions over it, and `t` is its sum times `b*q`.
pub struct Split {
    pub p: Expr,
    pub q: Expr,
    pub b: Expr,
    pub t: Expr,
}

impl Split {
    /// `at` gives `[a, b, p, q]` for an index.
    pub fn of<E>(
        from: i64,
        to: i64,
        at: &mut impl FnMut(i64) -> Result<[Expr; 4], E>,
    ) -> Result<Self, E> {
        if from >= to {
            let [a, b, p, q] = if from == to {
                at(from)?
            } else {
                [0, 1, 1, 1].map(Expr::Int)
            };
            return Ok(Self { t: a * &p, p, q, b });
        }
        // Halves keep the operands of each product balanced.
        let middle = from.midpoint(to).min(to - 1);
        let (left, right) = (Self::of(from, middle, at)?, Self::of(middle + 1, to, at)?);
        Ok(Self {
            t: &right.b * &right.q * left.t + &left.b * &left.p * right.t,
            p: left.p * right.p,
            q: left.q * right.q,
            b: left.b * right.b,
        })
    }

    pub fn sum(self) -> Expr {
        self.t / (self.b * self.q)
    }
}

#[test]
fn the_sum_is_that_of_the_terms() {
    let sum = |from, to| {
        Split::of(from, to, &mut |k| {
            Ok::<_, ()>([1, 1, 1, k.abs()].map(Expr::Int))
        })
        .unwrap()
        .sum()
    };
    assert!(sum(1, 4) == Expr::fraction(41, 24) && sum(-2, -1) == Expr::ONE && sum(1, 0).is_zero());
}
