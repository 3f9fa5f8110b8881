//! Definite integrals without an antiderivative: which method suits which range, and the changes of the variable and
//! the symmetries that lead from one range to another.

use super::definite::at_depth;
use super::{Wave, beta, contour, mellin};
use crate::symbolic::derivative::derivative;
use crate::symbolic::facts::Parts;
use crate::symbolic::functions::{ABS, ARC_TAN, COS, EXP, LN, SIN};
use crate::symbolic::simplify::trigonometric::CIRCULAR;
use crate::symbolic::simplify::{logarithms, simplify, trigonometric, weight};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Term, formula};
use crate::symbolic::{Context, limit};

/// So many times may one integral lead to another.
const DEEPEST: usize = 2;

/// Each method needs the integral to converge.
pub(super) struct Known<'a> {
    pub x: &'a Term,
    pub cx: &'a Context<'a>,
    pub depth: usize,
}

impl Known<'_> {
    fn at(&self, f: &Term, place: Term) -> Term {
        f.substitute(self.x, &place)
    }

    pub(super) fn is_even(&self, f: &Term) -> bool {
        self.cx.facts.is_zero(&(self.at(f, -self.x) - f)).is_yes()
    }

    /// Another integral, by all methods.
    fn inner(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        (self.depth < DEEPEST)
            .then(|| at_depth(f, self.x, [from, to], self.depth + 1, self.cx))?
            .filter(Term::is_finite)
    }

    /// With `x = Exp(rate*t)`, over all positive `t`.
    fn in_logarithm(&self, f: &Term, rate: i64) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        let place = (&t * rate).then(&EXP);
        mellin::from_zero(&(self.at(f, place.clone()) * place), &t, self.cx)
    }

    /// With `x = ArcTan(t)`, from 0 to a right angle.
    fn in_tangent(&self, f: &Term) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        let cosine = (t.square() + 1).sqrt().recip();
        let g = trigonometric::expand_within(f, &1.into()).substitute_all(
            &[self.x.then(&SIN), self.x.then(&COS)],
            &[&t * &cosine, cosine.clone()],
        );
        let g = self.at(&g, t.then(&ARC_TAN)) * cosine.square();
        mellin::from_zero(&simplify(&g, &self.cx.facts), &t, self.cx)
    }

    /// From 0 to infinity, the mean of the integrand and its image under `1/x` has the same integral.
    fn by_inverted_image(&self, f: &Term) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        let mean = simplify(
            &((self.at(f, t.clone()) + self.at(f, t.recip()) / t.square()) / 2),
            &self.cx.facts,
        );
        let mean = Some(mean.substitute(&t, self.x)).filter(|mean| weight(mean) < weight(f))?;
        self.inner(&mean, &Term::zero(), &Term::infinity())
    }

    /// Along the whole line, a wave is an exponential with an imaginary rate. Its transform is continued to that.
    fn of_wave_by_mellin(&self, f: &Term) -> Option<Term> {
        let (wave, rest) = f.partition_factors(|factor| {
            factor.has(self.x) && CIRCULAR.angle(&factor.base).is_some()
        });
        let [frequency, phase] = CIRCULAR
            .angle(&wave)?
            .linear_in(self.x)
            .filter(|_| !wave.is_call_of(CIRCULAR.quotient))?;
        let is_fading = |side: i64| {
            let growth = limit::one_sided(
                &(rest.then(&ABS).then(&LN) / self.x),
                self.x,
                &(Term::infinity() * side),
                -side,
                self.cx,
            );
            growth.is_some_and(|rate| self.cx.facts.sign(&rate) == Some(-side))
        };
        let rate = Term::dummy("rate", Domain::Real);
        let transform = (is_fading(1) && is_fading(-1))
            .then(|| self.in_exponential(&(&rest * (&rate * self.x).then(&EXP))))??;
        let [ahead, behind] = [1, -1].map(|side| {
            let turn = Term::i() * side;
            transform.substitute(&rate, &(&turn * &frequency)) * (turn * &phase).then(&EXP)
        });
        Some(if wave.is_call_of(&COS) {
            (ahead + behind) / 2
        } else {
            (behind - ahead) * Term::i() / 2
        })
    }

    /// The mean of the integrand and its mirror image has the same integral, and may be plainer.
    fn by_reflection(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let mirrored = self
            .at(f, from + to - self.x)
            .transform(&|part| part.is_sum().then(|| part.expand()));
        let mirrored = self.cx.facts.refine(&mirrored);
        if self.cx.facts.is_zero(&(&mirrored + f)).is_yes() {
            return Some(Term::zero());
        }
        if self.cx.facts.is_zero(&(&mirrored - f)).is_yes() {
            // Half of the range is a plainer problem, so it does not count as one step deeper.
            let half = at_depth(f, self.x, [from, &((from + to) / 2)], self.depth, self.cx);
            return Some(half.filter(Term::is_finite)? * 2);
        }
        let within = self.cx.assuming(&Condition::All(vec![
            Condition::positive(self.x - from),
            Condition::positive(to - self.x),
        ]));
        let mean = within
            .facts
            .refine(&trigonometric::without_tangents(&((mirrored + f) / 2)));
        let mean =
            Some(simplify(&mean, &within.facts)).filter(|mean| weight(mean) <= weight(f) + 12)?;
        self.inner(&mean, from, to)
    }

    pub(super) fn over_period(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        if from.is_zero() && *to == Term::pi() / 2 {
            let is_mirrored = self
                .cx
                .facts
                .is_zero(&(self.at(f, Term::pi() - self.x) - f))
                .is_yes();
            return Some(
                self.over_period(Some(f).filter(|_| is_mirrored)?, from, &Term::pi())? / 2,
            );
        }
        let half_turns = ((to - from) / Term::pi()).small()?;
        let is_whole = half_turns % 2 == 0 || ((from / Term::pi()).is_integer() && self.is_even(f));
        let f = Some(f).filter(|_| is_whole)?;
        let of_entire = || {
            let value = contour::round_the_circle(f, self.x, self.cx)?;
            Some(if f.has(&Term::i()) {
                value
            } else {
                contour::as_real(value, self.cx)
            })
        };
        Some(of_entire().or_else(|| contour::of_harmonic(f, self.x, self.cx))? * half_turns / 2)
    }

    fn over_finite_range(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        if to.is_zero() && !from.is_zero() {
            return self.over_finite_range(&self.cx.facts.refine(&self.at(f, -self.x)), to, &-from);
        }
        let scaled = || self.at(f, self.x * to) * to;
        (self.over_period(f, from, to))
            .or_else(|| beta::by_beta(f, self.x, from, to, self.cx))
            .or_else(|| from.is_zero().then(|| self.in_logarithm(&scaled(), -1))?)
            .or_else(|| self.in_cosine(f, from, to))
            .or_else(|| self.by_reflection(f, from, to))
            .or_else(|| (from.is_zero() && *to == Term::pi() / 2).then(|| self.in_tangent(f))?)
    }

    fn beyond(&self, f: &Term, from: &Term) -> Option<Term> {
        let by_symmetry = || {
            let whole = || self.along_the_line_unfolded(f);
            (from.is_zero() && self.is_even(f)).then(|| Some(whole()? / 2))?
        };
        let by_inversion = || {
            self.inner(
                &(self.at(f, from / self.x) * from / self.x.square()),
                &Term::zero(),
                &Term::one(),
            )
        };
        let by_series = || {
            from.is_zero().then(|| {
                self.by_geometric_series(f)
                    .or_else(|| self.of_damped_fraction(f))
            })?
        };
        by_series()
            .or_else(|| mellin::from_zero(&self.at(f, self.x + from), self.x, self.cx))
            .or_else(by_symmetry)
            .or_else(|| from.is_zero().then(|| self.in_decay(f))?)
            .or_else(|| self.in_hyperbolic(f, from))
            .or_else(|| from.is_zero().then(|| self.by_inverted_image(f))?)
            .or_else(|| from.is_one().then(|| self.in_logarithm(f, 1))?)
            .or_else(|| (self.cx.facts.sign(from) == Some(1)).then(by_inversion)?)
    }

    /// The integrand for `x = side*Ln(t)`, with its exponentials as powers.
    fn in_powers(&self, f: &Term, t: &Term, side: i64) -> Term {
        let g = self.at(
            &trigonometric::hyperbolic_as_exponential(f),
            t.then(&LN) * side,
        );
        g.transform(&|part| Some(logarithms::exponential(part.argument_of(&EXP)?))) / t
    }

    /// With `x = Ln(t)`, along the whole line.
    pub(super) fn in_exponential(&self, f: &Term) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        mellin::from_zero(&self.in_powers(f, &t, 1), &t, self.cx)
    }

    /// With `x = -Ln(t)`, from 0 on.
    fn in_decay(&self, f: &Term) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        let g = self
            .in_powers(f, &t, -1)
            .transform(&|part| part.is_sum().then(|| part.normal()));
        beta::by_beta(&g, &t, &Term::zero(), &Term::one(), self.cx)
    }

    /// A wave over the sum of two exponentials. That is a geometric series, and each of its terms gives a fraction.
    fn by_geometric_series(&self, f: &Term) -> Option<Term> {
        let (wave, rest) = f.partition_factors(|factor| {
            factor.has(self.x) && CIRCULAR.angle(&factor.base).is_some()
        });
        let [wave] = <[Wave; 1]>::try_from(Wave::all(&wave, self.x)?).ok()?;
        let (above, below) = trigonometric::hyperbolic_as_exponential(&rest)
            .normal()
            .as_quotient();
        let rate = |term: &Term| {
            Some((derivative(term, self.x, self.cx) / term).normal())
                .filter(|rate| !rate.has(self.x))
        };
        let [first, second] = <[Term; 2]>::try_from(below.expand().terms())
            .ok()
            .filter(|_| !wave.frequency.is_zero())?;
        let is_falling = self.cx.sign(&rate(&(&second / &first))?)? < 0;
        let (larger, smaller) = if is_falling {
            (first, second)
        } else {
            (second, first)
        };
        let (start, ratio, k) = (
            above / &larger,
            -smaller / larger,
            Term::dummy("k", Domain::Whole),
        );
        let (decay, phase) = (
            -(rate(&start)? + &k * rate(&ratio)?),
            self.at(&wave.angle, Term::zero()),
        );
        let numer = if wave.is_sine {
            &wave.frequency
        } else {
            &decay
        };
        let size =
            self.at(&start, Term::zero()) * self.at(&ratio, Term::zero()).pow(&k) * &wave.weight;
        let term = Some(size * numer / (decay.square() + wave.frequency.square()))
            .filter(|term| phase.is_zero() && !term.has(self.x))?;
        sum(&term, &k, &Term::zero(), &Term::infinity(), self.cx).filter(Term::is_finite)
    }

    /// `Exp(-a*x)` times a linear term over `x^2+b^2`, by the auxiliary functions of the sine and cosine integrals.
    fn of_damped_fraction(&self, f: &Term) -> Option<Term> {
        let (damping, rest) =
            f.partition_factors(|factor| factor.has(self.x) && factor.base.is_call_of(&EXP));
        let [rate, offset] = damping.argument_of(&EXP)?.linear_in(self.x)?;
        let (above, below) = rest.as_quotient();
        let ([odd, even], [c, b, a]) = (
            above.linear_in(self.x)?,
            <[Term; 3]>::try_from(below.coefficients_in(self.x)?).ok()?,
        );
        let square =
            Some(c / &a).filter(|square| b.is_zero() && self.cx.sign(square) == Some(1))?;
        let width = self.cx.facts.refine(&square.sqrt());
        let at = |text: &'static str| formula(text).substitute(&formula("z"), &(-&rate * &width));
        let sum = even / &width * at("Ci(z)*Sin(z)+(Pi/2-Si(z))*Cos(z)")
            + odd * at("(Pi/2-Si(z))*Sin(z)-Ci(z)*Cos(z)");
        (self.cx.sign(&rate)? < 0).then(|| sum * offset.then(&EXP) / a)
    }

    /// Differentiation under the integral sign. A parameter `t` is put into a logarithm or an arctangent, which makes
    /// it vanish at 0. The derivative in `t` is integrated over the range, and then from 0 to 1.
    fn by_parameter(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let (call, rest) = f.partition_factors(|factor| {
            factor.has(self.x)
                && factor.exponent.is_one()
                && (factor.base.is_call_of(&LN) || factor.base.is_call_of(&ARC_TAN))
        });
        let t = Term::dummy("t", Domain::Positive);
        let (slope, at_zero) = match call.call().filter(|_| self.depth == 0)? {
            (function, [u]) if *function == ARC_TAN => {
                (u / (u.square() * t.square() + 1), Term::zero())
            }
            (_, [u]) => {
                let (varying, constant) = u.expand().partition_terms(|term| term.has(self.x));
                Some(()).filter(|()| self.cx.sign(&constant) == Some(1))?;
                (
                    &varying / (&varying * &t + &constant),
                    self.inner(&(constant.then(&LN) * &rest), from, to)?,
                )
            }
            _ => return None,
        };
        let cx = self.cx.assuming(&Condition::positive(Term::one() - &t));
        let Some(outer) =
            at_depth(&(slope * rest), self.x, [from, to], DEEPEST, &cx).filter(Term::is_finite)
        else {
            // What is needed of the parameters cannot be asked while it holds `t`.
            for parameter in call
                .variables()
                .iter()
                .filter(|variable| *variable != self.x)
            {
                (-1..=1).for_each(|place: i64| self.cx.ask(&(parameter - place)));
            }
            return None;
        };
        let rise = at_depth(&outer, &t, [&Term::zero(), &Term::one()], DEEPEST, self.cx)?;
        Some(at_zero + rise).filter(Term::is_finite)
    }

    /// An exponential with an imaginary exponent, as a cosine and a sine.
    fn in_real_waves(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let (wave, rest) =
            f.partition_factors(|factor| factor.has(self.x) && factor.has(&Term::i()));
        let Parts { re, im } = self.cx.facts.parts(wave.argument_of(&EXP)?)?;
        let part = |function| self.inner(&(&rest * re.then(&EXP) * im.then(function)), from, to);
        Some(part(&COS)? + part(&SIN)? * Term::i())
    }

    fn along_the_line(&self, f: &Term) -> Option<Term> {
        let by_folding = || {
            self.inner(
                &simplify(&(self.at(f, -self.x) + f), &self.cx.facts),
                &Term::zero(),
                &Term::infinity(),
            )
        };
        self.along_the_line_unfolded(f).or_else(by_folding)
    }

    fn along_the_line_unfolded(&self, f: &Term) -> Option<Term> {
        contour::along_the_line(f, self.x, self.cx)
            .or_else(|| self.in_exponential(f))
            .or_else(|| self.of_wave_by_mellin(f))
    }

    pub fn over(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        match (from.is_finite(), to.is_finite()) {
            (true, true) => self.over_finite_range(f, from, to),
            (true, false) => self.beyond(f, from),
            (false, true) => self.beyond(&self.at(f, -self.x), &-to),
            (false, false) => self.along_the_line(f),
        }
        .or_else(|| self.by_parameter(f, from, to))
        .or_else(|| self.in_real_waves(f, from, to))
        .or_else(|| {
            (from.is_finite() && to.is_finite())
                .then(|| beta::by_euler(f, self.x, from, to, self.cx))?
        })
    }
}
