//! Definite integrals with the root of `c+a*x^2`, in the angle of a circle or of a hyperbola.

use super::known::Known;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, COSH, SIN, SINH};
use crate::symbolic::term::Term;

impl Known<'_> {
    /// The `c` and the `a` of the first root of `c+a*x^2` in it.
    fn even_radicand(&self, f: &Term) -> Option<[Term; 2]> {
        let coefficients = |part: &Term| {
            let power = Some(part.as_power())
                .filter(|power| (&power.exponent - Term::fraction(1, 2)).is_integer())?;
            let [c, b, a] = <[Term; 3]>::try_from(power.base.coefficients_in(self.x)?).ok()?;
            b.is_zero().then_some([c, a])
        };
        f.parts(&|part| coefficients(part).is_some())
            .first()
            .and_then(coefficients)
    }

    /// The integrand with `x` at another place, where the radicand is the square of `root`.
    fn on_conic(&self, f: &Term, [c, a]: &[Term; 2], place: Term, root: Term) -> Term {
        let radicand = (c + a * self.x.square()).expand();
        let g = f.replace(&|part| match part.as_power() {
            power
                if power.base.is_sum()
                    && power.base.expand() == radicand
                    && !power.exponent.is_integer() =>
            {
                Some(root.pow(power.exponent * 2))
            }
            _ => (part == self.x).then(|| place.clone()),
        });
        g * derivative(&place, self.x, self.cx)
    }

    /// With `x = r*Cos(t)`, for an integrand with the root of `r^2-x^2`.
    pub(super) fn in_cosine(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let radicand @ [c, a] = &self.even_radicand(f)?;
        let share = match () {
            () if !self.cx.facts.is_zero(&(c + a * to.square())).is_yes()
                || self.cx.facts.sign(c) != Some(1) =>
            {
                return None;
            }
            () if *from == -to => 1,
            () => Some(2).filter(|_| from.is_zero() && self.is_even(f))?,
        };
        let g = self.on_conic(
            f,
            radicand,
            to * self.x.then(&COS),
            self.cx.facts.refine(&c.sqrt()) * self.x.then(&SIN),
        );
        Some(self.over_period(&-g, &Term::zero(), &Term::pi())? / share)
    }

    /// With `x` as a multiple of `Sinh(t)` from 0 on, or of `Cosh(t)` from a zero of the radicand on.
    pub(super) fn in_hyperbolic(&self, f: &Term, from: &Term) -> Option<Term> {
        let radicand @ [c, a] = &self
            .even_radicand(f)
            .filter(|[_, a]| self.cx.facts.sign(a) == Some(1))?;
        let side = self.cx.sign(c)?;
        let [height, scale] =
            [c * side, c * side / a].map(|square| self.cx.facts.refine(&square.sqrt()));
        let (own, other) = match side {
            1 if from.is_zero() => (&SINH, &COSH),
            -1 if self.cx.facts.is_zero(&(from - &scale)).is_yes() => (&COSH, &SINH),
            _ => return None,
        };
        let g = self.on_conic(
            f,
            radicand,
            scale * self.x.then(own),
            height * self.x.then(other),
        );
        Some(self.in_exponential(Some(&g).filter(|g| self.is_even(g))?)? / 2)
    }
}
