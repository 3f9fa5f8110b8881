//! The Laplace transform.

mod inverse;
mod unknown;

pub use inverse::inverse;

use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, DIRAC_DELTA, EXP, GAMMA, LN, SIGN, SIN};
use crate::symbolic::integrate::definite::definite;
use crate::symbolic::integrate::{Wave, in_signs};
use crate::symbolic::simplify::{lighter, simplify, trigonometric};
use crate::symbolic::term::{Condition, Domain, Term, formula};
use unknown::Rules;

/// Functions of `t`, a positive `a` and an order `n`, each with its transform.
const PAIRS: &[(&str, &str)] = &[
    ("BesselJ(n,a*t)", "((Sqrt(s^2+a^2)-s)/a)^n/Sqrt(s^2+a^2)"),
    ("BesselI(n,a*t)", "((s-Sqrt(s^2-a^2))/a)^n/Sqrt(s^2-a^2)"),
    ("Erf(a*Sqrt(t))", "a/(s*Sqrt(s+a^2))"),
    ("Erfc(a/Sqrt(t))", "Exp(-2*a*Sqrt(s))/s"),
    (
        "Exp(-a/t)/Sqrt(t)",
        "Sqrt(Pi)*Exp(-2*Sqrt(a)*Sqrt(s))/Sqrt(s)",
    ),
    (
        "Exp(-a/t)/t^(3/2)",
        "Sqrt(Pi)*Exp(-2*Sqrt(a)*Sqrt(s))/Sqrt(a)",
    ),
    ("Si(a*t)", "ArcTan(a/s)/s"),
    ("Ci(a*t)", "-Ln(1+s^2/a^2)/(2*s)"),
];

/// The integral is taken for `s` beyond each of these in turn. Beyond the last, samples are too small to check much.
const ABSCISSAS: [i64; 2] = [16, 1 << 30];

/// Both variables are positive dummies.
#[derive(Clone, Copy)]
struct Laplace<'a> {
    t: &'a Term,
    s: &'a Term,
    /// Stands for the impulse at 0, which vanishes for a positive time.
    impulse: &'a Term,
    cx: &'a Context<'a>,
}

impl Laplace<'_> {
    /// The second formula of the pair whose first is this term, for one of the constants within it as `a`.
    fn look_up(
        &self,
        table: &[(&'static str, &'static str)],
        term: &Term,
        variable: &Term,
    ) -> Option<Term> {
        let constants_in = |part: &Term| {
            [
                part.separate(variable).0,
                part.partition_terms(|term| term.has(variable)).1,
            ]
        };
        let order = term
            .children()
            .into_iter()
            .find(|child| !child.has(variable))
            .unwrap_or_else(Term::zero);
        let names = ["t", "s", "n", "a"].map(formula);
        let mut candidates = term
            .parts(&|part| part.has(variable))
            .into_iter()
            .flat_map(|part| constants_in(&part))
            .flat_map(|a| [-&a, a]);
        candidates.find_map(|a| {
            let values = [self.t.clone(), self.s.clone(), order.clone(), a.clone()];
            let (_, other) = table
                .iter()
                .find(|(own, _)| formula(own).substitute_all(&names, &values) == *term)?;
            (self.cx.sign(&a)? > 0).then(|| {
                self.cx
                    .facts
                    .refine(&formula(other).substitute_all(&names, &values))
            })
        })
    }

    /// A sine or a cosine, or 1, times a power and perhaps a logarithm.
    fn of_plain_wave(&self, wave: &Wave) -> Option<Term> {
        let (t, s) = (self.t, self.s);
        if wave.frequency.is_zero() {
            let (logarithm, power) = wave
                .weight
                .partition_factors(|factor| factor.base == t.then(&LN));
            let raised = if power.is_one() {
                Term::one()
            } else {
                Some(power.as_power())
                    .filter(|power| power.base == *t && !power.exponent.has(t))?
                    .exponent
                    + 1
            };
            if self.cx.sign(&raised)? <= 0 {
                return Some(Term::undefined());
            }
            let p = Term::dummy("p", Domain::Real);
            let count = if logarithm.is_one() {
                0
            } else {
                logarithm
                    .as_power()
                    .exponent
                    .small()
                    .filter(|count| (1..6).contains(count))?
            };
            return Some(
                (0..count)
                    .fold(p.then(&GAMMA) * s.pow(-&p), |image, _| {
                        derivative(&image, &p, self.cx)
                    })
                    .substitute(&p, &raised),
            );
        }
        let phase =
            Some(wave.angle.substitute(t, &Term::zero())).filter(|_| wave.weight.is_one())?;
        let (sine, cosine) = (phase.then(&SIN), phase.then(&COS));
        let numer = if wave.is_sine {
            s * sine + &wave.frequency * cosine
        } else {
            s * cosine - &wave.frequency * sine
        };
        Some(numer / (s.square() + wave.frequency.square()))
    }

    fn of_wave(&self, wave: Wave) -> Option<Term> {
        let (constant, weight) = wave.weight.separate(self.t);
        let scale = constant * wave.exponential.substitute(self.t, &Term::zero());
        let (rate, wave) = (wave.rate.clone(), Wave { weight, ..wave });
        let rest = &wave.weight * wave.angle.then(if wave.is_sine { &SIN } else { &COS });
        let by_derivative = || {
            rest.factors().iter().find(|factor| {
                factor.base == *self.t
                    && factor
                        .exponent
                        .small()
                        .is_some_and(|n| (1..100).contains(&n))
            })?;
            Some(simplify(
                &-derivative(&self.forward(&(&rest / self.t))?, self.s, self.cx),
                &self.cx.facts,
            ))
        };
        let image = self
            .of_plain_wave(&wave)
            .or_else(|| self.look_up(PAIRS, &rest, self.t))
            .or_else(by_derivative)?;
        Some(scale * image.substitute(self.s, &(self.s - rate)))
    }

    /// A step or an impulse at a time from 0 on, times something.
    fn of_delayed(&self, term: &Term, kink: &Term) -> Option<Term> {
        let [slope, offset] = kink.children().first()?.linear_in(self.t)?;
        let (delay, side) = (-offset / &slope, self.cx.sign(&slope)?);
        let is_ahead = self.cx.sign(&delay)? >= 0;
        let damping = (-&delay * self.s).then(&EXP);
        if kink.is_call_of(&DIRAC_DELTA) {
            let weight = Some(term / kink).filter(|weight| !weight.has(kink))?;
            return Some(if is_ahead {
                weight.substitute(self.t, &delay) * damping / (slope * side)
            } else {
                Term::zero()
            });
        }
        let [before, after] = [-side, side].map(|sign| term.substitute(kink, &sign.into()));
        if !is_ahead {
            return self.forward(&after);
        }
        Some(
            self.forward(&before)?
                + self.forward(&(after - before).substitute(self.t, &(self.t + delay)))? * damping,
        )
    }

    fn forward(&self, f: &Term) -> Option<Term> {
        let f = self.cx.facts.refine(f);
        if let Some(kink) = f
            .parts(&|part| {
                part.is_call_of(&SIGN) && part.has(self.t) && !trigonometric::occurs_in(part)
            })
            .first()
        {
            return self.of_delayed(&f, kink);
        }
        if let Some(kink) = f
            .parts(&|part| part.is_call_of(&DIRAC_DELTA) && part.has(self.t))
            .first()
        {
            let (with, without) = f.expand().partition_terms(|term| term.has(kink));
            return Some(
                with.terms()
                    .iter()
                    .map(|term| self.of_delayed(term, kink))
                    .sum::<Option<Term>>()?
                    + self.forward(&without)?,
            );
        }
        let (constant, varying) = f.separate(self.t);
        if let Some(image) = self.look_up(PAIRS, &varying, self.t) {
            return Some(constant * image);
        }
        let images: Option<Vec<_>> = Wave::all(&f, self.t)
            .and_then(|waves| waves.into_iter().map(|wave| self.of_wave(wave)).collect());
        // Two parts that diverge may cancel.
        let by_waves = images
            .filter(|images| images.len() < 2 || images.iter().all(Term::is_finite))
            .map(|images| images.into_iter().sum());
        by_waves.or_else(|| {
            let damped = &f * (-self.s * self.t).then(&EXP);
            ABSCISSAS.into_iter().find_map(|least| {
                let far = self.cx.assuming(&Condition::positive(self.s - least));
                definite(&damped, self.t, &Term::zero(), &Term::infinity(), &far)
                    .filter(Term::is_finite)
            })
        })
    }
}

pub fn transform(f: &Term, time: &Term, s: &Term, cx: &Context) -> Option<Term> {
    let by_rules = || {
        let is_unknown = |term: &Term| term.separate(time).1.has_unknown_call();
        let (unknown, known) = Some(f)
            .filter(|f| is_unknown(f))?
            .expand()
            .partition_terms(is_unknown);
        let rules = Rules { t: time, cx };
        let images: Option<Term> = unknown
            .terms()
            .iter()
            .map(|term| rules.image(term, s))
            .sum();
        Some(images? + of_known(&known, time, s, cx)?)
    };
    of_known(f, time, s, cx).or_else(by_rules)
}

fn of_known(f: &Term, time: &Term, s: &Term, cx: &Context) -> Option<Term> {
    let [t, own, impulse] = ["t", "s", "impulse"].map(|label| Term::dummy(label, Domain::Positive));
    let [at_start, rest] = f
        .substitute(&time.then(&DIRAC_DELTA), &impulse)
        .linear_in(&impulse)?;
    let laplace = Laplace {
        t: &t,
        s: &own,
        impulse: &impulse,
        cx,
    };
    let image = at_start.substitute(time, &Term::zero())
        + laplace.forward(&in_signs(&rest.substitute(time, &t), &t))?;
    Some(lighter(image.normal(), image).substitute(&own, s))
}
