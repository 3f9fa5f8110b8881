//! Finite sums that are not worked out.

use crate::expr::sym;
use crate::symbolic::term::{Kind, Term};

/// Each sum as a combination of sums of products that hold the index throughout.
pub(super) fn linear(term: &Term) -> Term {
    term.transform(&|part| {
        let (Kind::Unknown(call), k) = (part.kind(), part.bound_variable()?) else {
            return None;
        };
        let (sym::Sum, [_, from, to, body]) = (call.name.symbol, &call.arguments[..]) else {
            return None;
        };
        let of_term = |term: &Term| match term.separate(k) {
            (constant, rest) if rest.is_one() => constant * (to - from + 1),
            (constant, rest) => {
                constant * Term::opaque(sym::Sum, vec![k.clone(), from.clone(), to.clone(), rest])
            }
        };
        (from.is_finite() && to.is_finite())
            .then(|| body.expand().terms().iter().map(of_term).sum())
    })
}
