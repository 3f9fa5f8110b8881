//! Elliptic integrals that are in Legendre's form but for a scale: `A+B*x^2` over the root of `c*(1-p*x^2)*(1-q*x^2)`.

use super::Integrator;
use crate::symbolic::functions::{ARC_SIN, ARC_TAN, ELLIPTIC_E, ELLIPTIC_F};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Domain, Term};

impl Integrator<'_> {
    /// The `p` and the `q` of a quartic, if they need no roots. The first is the one that is larger in size.
    fn reciprocal_squares(&self, quartic: &Term) -> Option<[Term; 2]> {
        let [c, first, b, third, a] =
            <[Term; 5]>::try_from(quartic.coefficients_in(self.x)?).ok()?;
        if !first.is_zero() || !third.is_zero() || b.is_zero() || c.is_zero() {
            return None;
        }
        let z = Term::dummy("z", Domain::Complex);
        let [p, q] =
            <[Term; 2]>::try_from(roots_of(&(c * z.square() + b * &z + a), &z, self.cx)?).ok()?;
        let is_irrational =
            |part: &Term| *part == Term::i() || !part.as_power().exponent.is_integer();
        let is_second_first = match (p.number(), q.number()) {
            (Some(p), Some(q)) if p.sign() == q.sign() => q.abs() > p.abs(),
            _ if p.looks_negative() != q.looks_negative() => p.looks_negative(),
            _ => q.size() < p.size(),
        };
        let is_plain = p != q && !(&p - &q).any(&mut |part| is_irrational(part));
        is_plain.then_some(if is_second_first { [q, p] } else { [p, q] })
    }

    pub(super) fn legendre(&self, f: &Term) -> Option<Term> {
        let (weight, _) = self.split_weight(f);
        let half = Term::fraction(1, 2);
        let bases: Vec<_> = weight
            .factors()
            .into_iter()
            .map(|factor| factor.base)
            .collect();
        let roots: Term = bases.iter().map(|base| base.pow(&half)).product();
        let [p, q] = self.reciprocal_squares(&bases.into_iter().product())?;
        let (even, rest) = match &(f * &roots).coefficients_in(self.x)?[..] {
            [rest] => (Term::zero(), rest.clone()),
            [rest, odd, even] if odd.is_zero() => (even / &q, rest.clone()),
            _ => return None,
        };
        let [first, second] = [&p, &q].map(|scale| Term::one() - scale * self.x.square());
        let found = if p.looks_negative() {
            let scale = Some(either_root(&-&p)).filter(|_| even.is_zero())?;
            let arguments = vec![
                (&scale * self.x).then(&ARC_TAN),
                (Term::one() - q / p).normal(),
            ];
            rest * Term::apply(&ELLIPTIC_F, arguments) / scale
        } else {
            let scale = either_root(&p);
            let arguments = vec![(&scale * self.x).then(&ARC_SIN), (q / p).normal()];
            let at = |function| Term::apply(function, arguments.clone());
            ((rest + &even).normal() * at(&ELLIPTIC_F) - even.normal() * at(&ELLIPTIC_E)) / scale
        };
        // The quotient of the two ways to write the root is constant between its zeros.
        let turn = self
            .cx
            .facts
            .refine(&(first.sqrt() * second.sqrt() / roots));
        let plain = Some(turn.substitute(self.x, &Term::zero()));
        Some(
            found
                * plain
                    .filter(|plain| self.cx.facts.is_zero(&(&turn - plain)).is_yes())
                    .unwrap_or(turn),
        )
    }
}

#[test]
fn the_normal_forms_are_recognised() {
    use crate::symbolic::{Context, term::parse};
    for (f, primitive) in [
        ("1/(Sqrt(1-x^2)*Sqrt(1-m*x^2))", "EllipticF(ArcSin(x),m)"),
        ("Sqrt(1-x^2/4)/Sqrt(1-x^2)", "EllipticE(ArcSin(x),1/4)"),
        ("1/Sqrt(4*x^4+5*x^2+1)", "EllipticF(ArcTan(2*x),3/4)/2"),
    ] {
        assert_eq!(
            super::antiderivative(&parse(f), &parse("x"), &Context::plain()),
            Some(parse(primitive)),
            "{f}"
        );
    }
}
