//! Recurrences that a substitution makes linear: those of divide and conquer, of powers, and of linear quotients.

use super::recurrence::{Recurrence, Start};
use crate::symbolic::Context;
use crate::symbolic::functions::LN;
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::Term;

/// The term `n` steps after `first`, where each is `next` of the one before, which stands in it as `a`.
pub(super) fn iterated(
    next: &Term,
    a: &Term,
    first: &Term,
    n: &Term,
    cx: &Context,
) -> Option<Term> {
    let (scale, power) = next.separate(a);
    let power = power.as_power();
    if power.base == *a && !power.exponent.has(a) && !power.exponent.is_one() {
        let is_positive = |value: &Term| cx.sign(value) == Some(1);
        let count = power.exponent.pow(n);
        let holds = power.exponent.is_integer() || is_positive(first) && is_positive(&scale);
        return holds.then(|| scale.pow((&count - 1) / (power.exponent - 1)) * first.pow(count));
    }
    // With `r*a+s` as the ratio of two neighbours `w`, the step `(p*a+q)/(r*a+s)` is linear in `w`.
    let (above, below) = next.normal().as_quotient();
    let ([p, q], [r, s]) = (
        above.linear_in(a)?,
        below.linear_in(a).filter(|[r, _]| !r.is_zero())?,
    );
    let recurrence = Recurrence {
        n,
        weights: &[&p * &s - q * &r, -(p + &s), Term::one()],
        right: &Term::zero(),
        cx,
    };
    let starts =
        [(0, Term::one()), (1, &r * first + &s)].map(|(index, value)| Start { index, value });
    let w = recurrence.particular(&starts)?;
    Some(simplify(
        &((w.substitute(n, &(n + 1)) / w - s) / r),
        &cx.facts,
    ))
}

/// A solution in `m`, written in `n = base^m`.
pub(super) fn in_power(solution: &Term, m: &Term, base: &Term, n: &Term, cx: &Context) -> Term {
    let logarithm = |value: &Term| simplify(&(value.then(&LN) / base.then(&LN)), &cx.facts);
    solution.replace(&|part| {
        let power = part.as_power();
        match power.exponent.linear_in(m) {
            Some([slope, offset]) if !slope.is_zero() && cx.facts.sign(&power.base) == Some(1) => {
                Some(power.base.pow(offset) * n.pow(slope * logarithm(&power.base)))
            }
            _ => (part == m).then(|| n.then(&LN) / base.then(&LN)),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Domain, parse};

    #[test]
    fn the_third_term_is_that_of_three_steps() {
        let (a, n, cx) = (
            parse("a"),
            Term::dummy("n", Domain::Whole),
            Context::plain(),
        );
        for text in ["3*a^2", "a/(1+a)", "(2*a+1)/(a+2)"] {
            let (next, first) = (parse(text), Term::from(5));
            let stepped = (0..3).fold(first.clone(), |value, _| next.substitute(&a, &value));
            let closed = iterated(&next, &a, &first, &n, &cx).expect(text);
            assert_eq!(closed.substitute(&n, &3.into()), stepped);
        }
    }
}
