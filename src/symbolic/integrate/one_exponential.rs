//! Functions of one exponential, which may be a sine or a cosine. Times a polynomial their integrals are
//! polylogarithms, and times another exponential they are Gauss's function.

use super::Integrator;
use super::contour::{in_exponentials, poles};
use super::exponential::exponent_of;
use crate::number::Integer;
use crate::symbolic::functions::{EXP, LN, POLYLOG, hypergeometric};
use crate::symbolic::series::series;
use crate::symbolic::simplify::{lighter, trigonometric};
use crate::symbolic::term::{Domain, Factor, Kernels, Term, common_measure};

/// `weight/(1-t/place)^order`.
struct Pole {
    weight: Term,
    place: Term,
    order: i64,
}

impl Integrator<'_> {
    /// The integral of `polynomial*PolyLog(order, z)`, where `z` is an exponential with this rate.
    fn polylog_chain(&self, polynomial: &Term, order: i64, z: &Term, rate: &Term) -> Term {
        let (mut weight, mut terms) = (polynomial / rate, Vec::new());
        while !weight.is_zero() {
            terms.push(
                &weight
                    * Term::apply(
                        &POLYLOG,
                        vec![(order + 1 + terms.len() as i64).into(), z.clone()],
                    ),
            );
            weight = -self.derivative(&weight) / rate;
        }
        terms.into_iter().sum()
    }

    /// The integral of `polynomial/(1-z)^order`, but for that of the polynomial itself.
    fn over_exponential_pole(
        &self,
        polynomial: &Term,
        order: i64,
        z: &Term,
        rate: &Term,
    ) -> Option<Term> {
        if order == 1 || polynomial.is_zero() {
            return Some(self.polylog_chain(polynomial, 0, z, rate));
        }
        let scaled = polynomial / (rate * (order - 1));
        let lower = polynomial - self.derivative(&scaled);
        Some(
            &scaled / (Term::one() - z).pow(order - 1) - scaled
                + self.over_exponential_pole(&lower, order - 1, z, rate)?,
        )
    }

    /// The term in a dummy for the one exponential of which all its others are powers, and that one's exponent.
    fn in_one_exponential(&self, term: &Term, t: &Term) -> Option<(Term, Term)> {
        let exponent = |part: &Term| {
            exponent_of(&part.as_power(), self.x).filter(|exponent| exponent.has(self.x))
        };
        let exponents: Vec<_> = term
            .parts(&|part| exponent(part).is_some())
            .iter()
            .filter_map(exponent)
            .collect();
        let first = exponents.first()?;
        let ratio = |exponent: &Term| {
            (&self.linear(exponent)?[0] / &self.linear(first)?[0])
                .normal()
                .number()
                .cloned()
        };
        let measure = exponents.iter().try_fold(0.into(), |measure, exponent| {
            Some(common_measure(&measure, &ratio(exponent)?))
        })?;
        let unit = first.scaled(&measure)
            * if self.derivative(first).looks_negative() {
                -1
            } else {
                1
            };
        let power = |part: &Term| {
            let own = exponent(part)?;
            let count = (self.derivative(&own) / self.derivative(&unit)).normal();
            Some(t.pow(&count) * (own - count * &unit).expand().then(&EXP))
        };
        let in_t = Some(term.replace(&power)).filter(|in_t| !in_t.has(self.x))?;
        // In lowest terms, a higher power of the exponential may do.
        let Some((kernels, fraction)) = Kernels::rational_in(t, &in_t) else {
            return Some((in_t, unit));
        };
        let monomials = fraction.numer.terms().iter().chain(fraction.denom.terms());
        let stride = monomials.fold(Integer::ZERO, |stride, (monomial, _)| {
            stride.gcd(&i64::from(monomial.get(0)).into())
        });
        let stride = Some(Term::from(stride)).filter(|stride| !stride.is_zero())?;
        Some((
            kernels
                .write(&fraction)
                .substitute(t, &t.pow(stride.recip())),
            (unit * stride).expand(),
        ))
    }

    /// The same, with all circular and hyperbolic functions as exponentials.
    fn waves_in_one_exponential(&self, term: &Term, t: &Term) -> Option<(Term, Term)> {
        let plain = trigonometric::hyperbolic_as_exponential(term);
        self.in_one_exponential(&in_exponentials(&plain, self.x), t)
    }

    /// A rational function of `t`, as its poles away from zero and a sum of powers of `t`.
    fn poles_and_powers(&self, rational: &Term, t: &Term) -> Option<(Vec<Pole>, Term)> {
        let mut found = Vec::new();
        let mut places = poles(rational, t, self.cx)?;
        places.retain(|place| !place.is_zero());
        for place in places {
            for part in series(rational, t, &place, 1, -1, self.cx)? {
                found.push(Pole {
                    weight: self.simplify(&(part.coefficient * (-&place).pow(&part.exponent))),
                    place: place.clone(),
                    order: -part.exponent.small()?,
                });
            }
        }
        let growing = series(rational, t, &Term::infinity(), 1, -1, self.cx)?.into_iter();
        let growing = growing.map(|part| part.coefficient / t.pow(part.exponent));
        let falling = series(rational, t, &Term::zero(), 1, 0, self.cx)?.into_iter();
        let falling = falling.map(|part| part.coefficient * t.pow(part.exponent));
        // Each pole is its weight at zero.
        let counted: Term = found.iter().map(|pole| pole.weight.clone()).sum();
        Some((found, growing.chain(falling).sum::<Term>() - counted))
    }

    /// A polynomial times `call`, which is a logarithm or a polylogarithm in the exponential `t`.
    fn of_polylogarithm(
        &self,
        polynomial: &Term,
        given: &Term,
        call: &Term,
        [t, exponential]: [&Term; 2],
    ) -> Option<Term> {
        let rate_of =
            |z: &Term| Some((self.derivative(z) / z).normal()).filter(|rate| !rate.has(self.x));
        match call.call()? {
            (function, [order, z]) if function == &POLYLOG => {
                let z = z.substitute(t, exponential);
                Some(self.polylog_chain(polynomial, order.small()?, &z, &rate_of(&z)?))
            }
            (function, [u]) if function == &LN => {
                // A logarithm differs from that of the monic sum by something locally constant.
                let [slope, level] = u.linear_in(t).filter(|[_, level]| !level.is_zero())?;
                let z = -slope / level * exponential;
                let offset = given - (Term::one() - &z).then(&LN);
                Some(
                    offset * self.inner(polynomial)?
                        - self.polylog_chain(polynomial, 1, &z, &rate_of(&z)?),
                )
            }
            _ => None,
        }
    }

    /// A polynomial times a rational function, a logarithm or a polylogarithm of one exponential.
    pub(super) fn with_polylogarithms(&self, f: &Term) -> Option<Term> {
        let (polynomial, rest) =
            f.partition_factors(|factor| factor.to_term().coefficients_in(self.x).is_some());
        let t = Term::dummy("t", Domain::Complex);
        let (in_t, unit) = self.waves_in_one_exponential(&rest, &t)?;
        let (exponential, rate) = (unit.then(&EXP), self.derivative(&unit));
        if in_t.call().is_some() {
            return self.of_polylogarithm(&polynomial, &rest, &in_t, [&t, &exponential]);
        }
        if !polynomial.has(self.x) {
            return None;
        }
        let (poles, mut powers) = self.poles_and_powers(&in_t, &t)?;
        let mut sum = Term::zero();
        for Pole {
            weight,
            place,
            order,
        } in poles
        {
            let found =
                self.over_exponential_pole(&polynomial, order, &(&exponential / place), &rate)?;
            (sum, powers) = (sum + found.distribute(&weight), powers + weight);
        }
        for power in powers.substitute(&t, &exponential).terms() {
            sum = sum + self.inner(&(power * &polynomial))?;
        }
        Some(sum)
    }

    /// The integral of `growth*(1-z)^power`, for two exponentials.
    fn of_binomial_in(&self, growth: &Term, rate: &Term, z: &Term, power: &Term) -> Option<Term> {
        let own_rate = Some((self.derivative(z) / z).normal()).filter(|own| !own.has(self.x))?;
        let ratio = Some((rate / own_rate).normal()).filter(|ratio| !ratio.has(self.x))?;
        let series = hypergeometric(vec![-power, ratio.clone()], vec![ratio + 1], z.clone())?;
        Some(growth * series / rate).filter(Term::is_finite)
    }

    /// An exponential times any power of the sum of two others.
    fn of_exponential_binomial(&self, f: &Term) -> Option<Term> {
        let (sum, _) =
            f.partition_factors(|factor| factor.base.is_sum() && factor.base.has(self.x));
        let Factor { base, exponent } = sum.as_power();
        let [first, second] = <[Term; 2]>::try_from(base.terms()).ok()?;
        let (first, second) = if second.has(self.x) {
            (first, second)
        } else {
            (second, first)
        };
        let rest = f / &sum;
        let rate =
            (self.derivative(&rest) / rest + &exponent * self.derivative(&first) / &first).normal();
        let z = -second / first;
        self.of_binomial_in(
            &(f / (Term::one() - &z).pow(&exponent)),
            &rate,
            &z,
            &exponent,
        )
    }

    /// An exponential times a rational function of sines and cosines, or of another exponential.
    pub(super) fn with_gauss_function(&self, f: &Term) -> Option<Term> {
        if let Some(found) = self.of_exponential_binomial(f) {
            return Some(found);
        }
        let (growth, rest) = f.partition_factors(|factor| exponent_of(factor, self.x).is_some());
        let rate = Some((self.derivative(&growth) / &growth).normal())
            .filter(|rate| !rate.has(self.x) && !rate.is_zero())?;
        let t = Term::dummy("t", Domain::Complex);
        let (in_t, unit) = self.waves_in_one_exponential(&rest, &t)?;
        let exponential = unit.then(&EXP);
        let (poles, powers) = self.poles_and_powers(&in_t, &t)?;
        let over_pole = |weight: &Term, pole: &Pole| {
            let rate = &rate + self.derivative(weight) / weight;
            let z = &exponential / &pole.place;
            self.of_binomial_in(&(weight * &growth), &rate, &z, &(-pole.order).into())
        };
        let mut sum = Term::zero();
        for pole in &poles {
            sum = sum + over_pole(&pole.weight, pole)?;
        }
        for power in powers.substitute(&t, &exponential).terms() {
            sum = sum + self.inner(&(power * &growth))?;
        }
        // One power of `t` over one pole needs only one series.
        let highest = poles.iter().max_by_key(|pole| pole.order)?;
        let above = (in_t * (Term::one() - &t / &highest.place).pow(highest.order)).normal();
        let (_, power) = above.separate(&t);
        let whole = (power.as_power().base == t)
            .then(|| over_pole(&above.substitute(&t, &exponential), highest));
        Some(
            whole
                .flatten()
                .map_or(sum.clone(), |whole| lighter(whole, sum)),
        )
    }
}
