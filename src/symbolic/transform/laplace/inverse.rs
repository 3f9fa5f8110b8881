//! The inverse of the Laplace transform.

use super::super::residues;
use super::Laplace;
use crate::algebra::poly::partial::partial_fractions;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{DIRAC_DELTA, EXP, FLOOR, GAMMA, HEAVISIDE, LN};
use crate::symbolic::integrate::definite::definite;
use crate::symbolic::simplify::{simplify, trigonometric};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Factor, Kernels, Relation, Term};
use crate::symbolic::{Context, limit};

/// Transforms in `s` and a positive `a`, each with its inverse.
const INVERSES: &[(&str, &str)] = &[
    ("Exp(-a*Sqrt(s))", "a*Exp(-a^2/(4*t))/(2*Sqrt(Pi)*t^(3/2))"),
    ("Exp(-a*Sqrt(s))/Sqrt(s)", "Exp(-a^2/(4*t))/Sqrt(Pi*t)"),
    ("Exp(-a*Sqrt(s))/s", "Erfc(a/(2*Sqrt(t)))"),
    ("1/Sqrt(s^2+a)", "BesselJ(0,Sqrt(a)*t)"),
    ("1/Sqrt(s^2-a)", "BesselI(0,Sqrt(a)*t)"),
    ("1/(s^2+a)^(3/2)", "t*BesselJ(1,Sqrt(a)*t)/Sqrt(a)"),
    ("1/(s^2-a)^(3/2)", "t*BesselI(1,Sqrt(a)*t)/Sqrt(a)"),
    ("BesselK(0,a*Sqrt(s))", "Exp(-a^2/(4*t))/(2*t)"),
    ("1/(s*Sqrt(s+a))", "Erf(Sqrt(a*t))/Sqrt(a)"),
    ("1/(Sqrt(s)*(s-a))", "Exp(a*t)*Erf(Sqrt(a*t))/Sqrt(a)"),
    ("1/(Sqrt(s)+a)", "1/Sqrt(Pi*t)-a*Exp(a^2*t)*Erfc(a*Sqrt(t))"),
    ("1/(Sqrt(s)*(Sqrt(s)+a))", "Exp(a^2*t)*Erfc(a*Sqrt(t))"),
    ("Exp(-a/s)/s", "BesselJ(0,2*Sqrt(a*t))"),
    ("Exp(-a/s)/Sqrt(s)", "Cos(2*Sqrt(a*t))/Sqrt(Pi*t)"),
];

impl Laplace<'_> {
    /// A proper rational function gives the residues, and a constant an impulse.
    fn of_rational(&self, image: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.s, image)?;
        let (whole, _) = partial_fractions(&fraction, 0);
        let z = Term::dummy("s", Domain::Complex);
        let real_part = |value: &Term| Some(self.cx.facts.parts(&value.expand())?.re);
        let smooth = residues(
            &image.substitute(self.s, &z),
            &(&z * self.t).then(&EXP),
            &z,
            real_part,
            self.cx,
        )?;
        (whole.degree() == 0).then(|| smooth + kernels.write(&whole.get(0)) * self.impulse)
    }

    /// A power of `s+a`, perhaps times its logarithm.
    fn of_power(&self, image: &Term) -> Option<Term> {
        let (logarithm, power) = image.partition_factors(|factor| factor.base.is_call_of(&LN));
        let Factor { base, exponent } = power.as_power();
        let [slope, offset] = base
            .linear_in(self.s)
            .filter(|[slope, _]| !slope.is_zero() && !exponent.has(self.s))?;
        if self.cx.sign(&exponent)? >= 0
            || self.cx.sign(&slope)? < 0
            || !(logarithm.is_one() || logarithm == base.then(&LN))
        {
            return None;
        }
        let p = Term::dummy("p", Domain::Real);
        let plain = slope.pow(&p) * self.t.pow(-&p - 1) / (-&p).then(&GAMMA)
            * (-offset / slope * self.t).then(&EXP);
        Some(
            if logarithm.is_one() {
                plain
            } else {
                derivative(&plain, &p, self.cx)
            }
            .substitute(&p, &exponent),
        )
    }

    /// By the table, the residues or the powers, for the whole or for each term.
    fn directly(&self, image: &Term) -> Option<Term> {
        let of_term = |term: &Term| {
            let (constant, varying) = term.separate(self.s);
            let found = self
                .of_rational(&varying)
                .or_else(|| self.of_power(&varying));
            Some(constant * found.or_else(|| self.look_up(INVERSES, &varying, self.s))?)
        };
        let by_terms = || image.expand().terms().iter().map(of_term).sum();
        self.of_rational(image)
            .or_else(|| of_term(image))
            .or_else(by_terms)
    }

    /// What vanishes far out may have a plainer derivative, as a logarithm has.
    fn by_derivative(&self, image: &Term) -> Option<Term> {
        limit::one_sided(image, self.s, &Term::infinity(), 1, self.cx).filter(Term::is_zero)?;
        Some(-self.directly(&derivative(image, self.s, self.cx))? / self.t)
    }

    /// With the centre of a radicand moved to 0, which costs an exponential.
    fn by_shift(&self, image: &Term) -> Option<Term> {
        let centre = |part: &Term| {
            let power = Some(part.as_power()).filter(|power| !power.exponent.is_integer())?;
            let centre = match &power.base.coefficients_in(self.s)?[..] {
                [b, a] => -b / a,
                [_, b, a] => -b / a / 2,
                _ => return None,
            };
            Some(centre.normal()).filter(|centre| !centre.is_zero())
        };
        let shift = centre(image.parts(&|part| centre(part).is_some()).first()?)?;
        let moved = image
            .substitute(self.s, &(self.s + &shift))
            .transform(&|part| {
                let Factor { base, exponent } =
                    Some(part.as_power()).filter(|power| !power.exponent.is_one())?;
                Some(base.expand().pow(exponent))
            });
        let found = self.directly(&moved)?;
        let [at_once, smooth] = found.linear_in(self.impulse)?;
        Some(at_once * self.impulse + smooth * (shift * self.t).then(&EXP))
    }

    fn without_delay(&self, image: &Term) -> Option<Term> {
        self.directly(image)
            .or_else(|| self.by_derivative(image))
            .or_else(|| self.by_shift(image))
            .or_else(|| self.by_convolution(image))
            .or_else(|| self.by_integral(image))
    }

    /// A divisor `s` stands for an integral from 0.
    fn by_integral(&self, image: &Term) -> Option<Term> {
        let rest = Some(image * self.s).filter(|_| {
            image
                .factors()
                .iter()
                .any(|factor| factor.to_term() == self.s.recip())
        })?;
        let slope = self
            .directly(&rest)
            .or_else(|| self.by_derivative(&rest))
            .or_else(|| self.by_shift(&rest));
        let u = Term::dummy("u", Domain::Positive);
        let slope = slope
            .filter(|slope| !slope.has(self.impulse))?
            .substitute(self.t, &u);
        definite(&slope, &u, &Term::zero(), self.t, self.cx).filter(Term::is_finite)
    }

    /// The image in `q = Exp(-period*s)`, and that period.
    fn in_delays(&self, image: &Term, q: &Term) -> Option<(Term, Term)> {
        let image = trigonometric::hyperbolic_as_exponential(image);
        let rate = |part: &Term| {
            let [slope, offset] = part.argument_of(&EXP)?.linear_in(self.s)?;
            offset.is_zero().then_some(slope)
        };
        let exponentials = image.parts(&|part| part.is_call_of(&EXP));
        let rates: Vec<_> = exponentials.iter().filter_map(rate).collect();
        let divides_all = |own: &&Term| rates.iter().all(|other| (other / *own).is_integer());
        let unit = rates.iter().find(divides_all)?;
        let period = unit * self.cx.sign(unit).filter(|sign| *sign != 0)?;
        Some((
            image.replace(&|part| Some(q.pow(-rate(part)? / &period))),
            period,
        ))
    }

    /// A divisor `1-r*Exp(-period*s)` is a geometric series of delays, of which those up to the time count.
    fn of_repetition(&self, image: &Term) -> Option<Term> {
        let q = Term::dummy("q", Domain::Positive);
        let (in_q, period) = self.in_delays(image, &q)?;
        let (rest, delays) = in_q.factored().separate(&q);
        let [k, last] = ["k", "n"].map(|label| Term::dummy(label, Domain::Whole));
        let cx = self
            .cx
            .assuming(&Condition::Is(last.clone(), Relation::NonNegative));
        let (above, below) = delays.normal().as_quotient();
        let [slope, offset] = below
            .linear_in(&q)
            .filter(|parts| !parts.iter().any(Term::is_zero))?;
        let ([later, first], ratio) = (above.linear_in(&q)?, -slope / &offset);
        let pulse = self
            .without_delay(&rest)
            .filter(|pulse| !delays.has(self.s) && !pulse.has(self.impulse))?;
        // The pulse at once has the weight `first`, and the later ones make a geometric progression.
        let delayed = pulse.substitute(self.t, &(self.t - &k * &period)) * ratio.pow(&k);
        let all = sum(&delayed, &k, &Term::zero(), &last, &cx)?;
        let total = (&first * &all + later / ratio * (all - pulse)) / offset;
        Some(simplify(&total, &cx.facts).substitute(&last, &(self.t / period).then(&FLOOR)))
    }

    /// A proper rational function times something that has an inverse.
    fn by_convolution(&self, image: &Term) -> Option<Term> {
        let (rational, other) = image
            .partition_factors(|factor| Kernels::rational_in(self.s, &factor.to_term()).is_some());
        if other.is_one() || !rational.has(self.s) || rational == self.s.recip() {
            return None;
        }
        let (first, second) = [Term::one(), self.s.clone()].iter().find_map(|lent| {
            Some((
                self.of_rational(&(&rational * lent))?,
                self.without_delay(&(&other / lent))?,
            ))
        })?;
        let ([at_once, smooth], u) = (
            first.linear_in(self.impulse)?,
            Term::dummy("u", Domain::Positive),
        );
        let integrand = smooth.substitute(self.t, &(self.t - &u)) * second.substitute(self.t, &u);
        let integral = definite(&integrand.expand(), &u, &Term::zero(), self.t, self.cx)?;
        Some(integral + at_once * &second)
            .filter(|found| found.is_finite() && !second.has(self.impulse))
    }
}

/// For times after 0.
pub fn inverse(image: &Term, s: &Term, time: &Term, cx: &Context) -> Option<Term> {
    let [t, own, impulse] = ["t", "s", "impulse"].map(|label| Term::dummy(label, Domain::Positive));
    let laplace = Laplace {
        t: &t,
        s: &own,
        impulse: &impulse,
        cx,
    };
    let image = image.substitute(s, &own);
    if let Some(repeated) = laplace.of_repetition(&image) {
        return Some(repeated.substitute(&t, time));
    }
    let delay_of = |term: &Term| {
        let exponent = term
            .factors()
            .iter()
            .find_map(|factor| {
                factor
                    .base
                    .argument_of(&EXP)
                    .filter(|_| factor.exponent.is_one())
                    .cloned()
            })
            .unwrap_or_else(Term::zero);
        -exponent
            .expand()
            .partition_terms(|part| part.separate(&own).1 == own)
            .0
            .distribute(&own.recip())
    };
    let has_delay = image.any(&mut |part| part.is_call_of(&EXP) && !delay_of(part).is_zero());
    let mut terms: Vec<_> = if has_delay {
        image.expand().terms()
    } else {
        vec![image]
    }
    .into_iter()
    .map(|term| (delay_of(&term), term))
    .collect();
    terms.sort();
    let mut sum = Term::zero();
    for group in terms.chunk_by(|(a, _), (b, _)| a == b) {
        let (delay, _) = &group[0];
        let part: Term = group
            .iter()
            .map(|(_, term)| term * (delay * &own).then(&EXP))
            .sum();
        let found = laplace
            .without_delay(&part)
            .filter(|_| cx.sign(delay).is_some_and(|sign| sign >= 0))?;
        let [weight, smooth] = found.linear_in(&impulse)?;
        let step = if delay.is_zero() {
            Term::one()
        } else {
            (time - delay).then(&HEAVISIDE)
        };
        sum = sum
            + simplify(&smooth, &cx.facts).substitute(&t, &(time - delay)) * step
            + weight * (time - delay).then(&DIRAC_DELTA);
    }
    Some(sum)
}

#[test]
fn shifts_integrals_and_repetitions_are_undone() {
    use crate::symbolic::term::parse;
    let cx = Context::plain().assuming(&Condition::positive(parse("t")));
    for (image, original) in [
        ("1/Sqrt(s^2+4*s+3)", "Exp(-2*t)*BesselI(0,t)"),
        ("Sqrt(s+1)-Sqrt(s)", "(1-Exp(-t))/(2*Sqrt(Pi)*t^(3/2))"),
        ("ArcTan(1/s)/s", "Si(t)"),
        ("1/(s*(Exp(s)-1))", "Floor(t)"),
        ("Tanh(s)/s", "(-1)^Floor(t/2)"),
    ] {
        let found = inverse(&parse(image), &parse("s"), &parse("t"), &cx).expect(image);
        assert!(
            cx.facts.is_zero(&(&found - parse(original))).is_yes(),
            "{image} gave {found:?}"
        );
    }
}
