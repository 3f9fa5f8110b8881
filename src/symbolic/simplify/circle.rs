//! Logarithms and polylogarithms on the unit circle, which is where Fourier series lead.

use crate::algebra::combinatorics::{bernoulli, binomial};
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{ABS, EXP, FACTORIAL, FLOOR, LN, POLYLOG, SIN};
use crate::symbolic::term::Term;

const HIGHEST_ORDER: i64 = 40;

/// The real `angle` for which the term is `Exp(I*angle)`.
fn angle_of(z: &Term, facts: &Facts) -> Option<Term> {
    let (sign, power) = z.split_coefficient();
    let angle = Some((power.argument_of(&EXP)? / Term::i()).expand())
        .filter(|angle| facts.is_surely_real(angle))?;
    match Term::from(sign).small()? {
        1 => Some(angle),
        -1 => Some(angle + Term::pi()),
        _ => None,
    }
}

/// The angle as a share of a whole turn, from 0 up to 1.
fn share_of_turn(angle: &Term, facts: &Facts) -> Term {
    let turns = (angle / (Term::pi() * 2)).expand();
    &turns - facts.apply(&FLOOR, vec![turns.clone()])
}

/// `PolyLog(n,z)+(-1)^n*PolyLog(n,1/z)`, which is a Bernoulli polynomial in the angle.
fn with_mirror_image(order: i64, angle: &Term, facts: &Facts) -> Term {
    let share = share_of_turn(angle, facts);
    let term = |k: i64| {
        share.pow(k)
            * Term::from(binomial(&order.into(), &k.into()))
            * Term::from(bernoulli((order - k) as usize))
    };
    let polynomial: Term = (0..=order).map(term).sum();
    (-(Term::pi() * Term::i() * 2).pow(order) * polynomial / Term::from(order).then(&FACTORIAL))
        .expand()
}

/// Each call at `Exp(-I*angle)` is written by that at `Exp(I*angle)`, so that the two may cancel.
pub fn paired(term: &Term, facts: &Facts) -> Term {
    term.replace(&|part| {
        let (z, order) = match part.call()? {
            (function, [u]) if *function == LN => (Term::one() - u, 1),
            (function, [order, z]) if *function == POLYLOG => (z.clone(), order.small()?),
            _ => return None,
        };
        let angle = angle_of(&z, facts).filter(|_| (1..=HIGHEST_ORDER).contains(&order))?;
        let is_below = z.split_coefficient().1.argument_of(&EXP)?.looks_negative();
        let (side, upper) = if is_below {
            (-1, angle_of(&z.recip(), facts)?)
        } else {
            (1, angle)
        };
        if order == 1 {
            let size = facts.apply(&ABS, vec![(&upper / 2).expand().then(&SIN)]) * 2;
            return Some(size.then(&LN) - with_mirror_image(1, &upper, facts) * side / 2);
        }
        let mirrored = Term::apply(&POLYLOG, vec![order.into(), z.recip()]);
        is_below.then(|| {
            (with_mirror_image(order, &upper, facts) - mirrored) * Term::from(-1).pow(order)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn the_paired_form_has_the_same_value() {
        for text in [
            "Ln(1-Exp(7*I))",
            "Ln(1+Exp(-2*I))",
            "PolyLog(2,Exp(-I))",
            "PolyLog(3,-Exp(-9*I))",
        ] {
            let (given, form) = (parse(text), paired(&parse(text), &Facts::none()));
            let gap = (&form - &given).to_complex_f64().unwrap();
            assert!(
                form != given && gap.iter().all(|part| part.abs() < 1e-14),
                "{text}"
            );
        }
    }
}
