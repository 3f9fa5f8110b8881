//! A rational function times powers of rational functions, with fractional or symbolic exponents.
//!
//! Such a weight is known by its logarithmic derivative, up to a factor that is constant between branch points. So it
//! is split into powers of irreducible polynomials, Hermite's reduction takes out the exact part, and the few integrals
//! that are left are elementary, elliptic or hypergeometric. The factor is put back at the end, so no branch is lost.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::Fraction;
use crate::algebra::poly::partial::partial_fractions;
use crate::number::Rational;
use crate::symbolic::functions::{ARC_SIN, ELLIPTIC_E, ELLIPTIC_F, hypergeometric};
use crate::symbolic::simplify::lighter;
use crate::symbolic::term::{Domain, Factor, Kernels, Term, common_measure};

fn product(factors: &[Factor]) -> Term {
    factors.iter().map(Factor::to_term).product()
}

/// The least integer that is not below the number in an exponent.
fn whole_part(exponent: &Term) -> Term {
    let number = exponent
        .terms()
        .iter()
        .find_map(|term| term.number().cloned())
        .unwrap_or(Rational::ZERO);
    (-(-number).floor()).into()
}

impl Integrator<'_> {
    /// The factors with an exponent that is constant and not whole, and the others.
    pub(super) fn split_weight(&self, f: &Term) -> (Term, Term) {
        f.partition_factors(|factor| {
            factor.base.has(self.x) && !factor.exponent.is_integer() && !factor.exponent.has(self.x)
        })
    }

    /// Adds the irreducible factors of a power to the others. Each is turned so as to be positive at 0 if it can.
    fn gather_branches(&self, base: &Term, exponent: &Term, branches: &mut Vec<Factor>) {
        let factors: Vec<_> = base
            .factored()
            .factors()
            .into_iter()
            .filter(|factor| factor.has(self.x))
            .collect();
        for factor in &factors {
            let exponent = (&factor.exponent * exponent).expand();
            if !factor.base.is_sum() && factor.base.as_power().exponent != Term::one()
                || factor.base.factors().len() > 1
            {
                self.gather_branches(&factor.base, &exponent, branches);
                continue;
            }
            match branches
                .iter_mut()
                .find(|known| !(&known.base / &factor.base).normal().has(self.x))
            {
                Some(known) => known.exponent = &known.exponent + exponent,
                None if factors.len() == 1 && factor.exponent.is_one() && base.is_sum() => branches
                    .push(Factor {
                        base: base.clone(),
                        exponent,
                    }),
                None => {
                    let is_turned = factor
                        .base
                        .substitute(self.x, &Term::zero())
                        .looks_negative();
                    branches.push(Factor {
                        base: if is_turned {
                            -&factor.base
                        } else {
                            factor.base.clone()
                        },
                        exponent,
                    });
                }
            }
        }
    }

    /// Powers of different irreducible terms, whose product is a locally constant multiple of the weight.
    pub(super) fn branches(&self, weight: &Term) -> Vec<Factor> {
        let mut branches = Vec::new();
        for factor in weight.factors() {
            self.gather_branches(&factor.base, &factor.exponent, &mut branches);
        }
        branches.retain(|branch| !branch.exponent.is_zero());
        branches
    }

    /// The integral of `first*second`, two powers of linear terms, as Gauss's function.
    fn of_two_powers(&self, first: &Factor, second: &Factor) -> Option<Term> {
        let [slope, offset] = self.linear(&first.base)?;
        self.linear(&second.base)?;
        let level = second
            .base
            .substitute(self.x, &(-offset / &slope))
            .normal()
            .factored();
        let (raised, relative) = (&first.exponent + 1, &second.base / &level);
        let series = hypergeometric(
            vec![-&second.exponent, raised.clone()],
            vec![&raised + 1],
            (Term::one() - &relative).normal().factored(),
        )?;
        Some(
            first.base.pow(&raised) * second.to_term() * relative.pow(-&second.exponent) * series
                / (slope * raised),
        )
        .filter(Term::is_finite)
    }

    /// Chebyshev's cases: the root of one linear term, or that of the quotient of two, makes it rational.
    fn by_quotient_root(&self, rational: &Term, branches: &[Factor]) -> Option<Term> {
        let (first, other) = match branches {
            [only] => (
                only,
                Factor {
                    base: Term::one(),
                    exponent: -&only.exponent,
                },
            ),
            [first, second] => (first, second.clone()),
            _ => return None,
        };
        let (degree, total) = (
            first.exponent.number()?.denom().small()?,
            (&first.exponent + &other.exponent).small()?,
        );
        let ([a, b], [c, d]) = (first.base.linear_in(self.x)?, other.base.linear_in(self.x)?);
        let t = Term::dummy("u", Domain::Real);
        let inverse = (t.pow(degree) * d - b) / (a - t.pow(degree) * c);
        let g = (rational * other.base.pow(total)).substitute(self.x, &inverse)
            * t.pow(&first.exponent * degree);
        let g = (g * crate::symbolic::derivative::derivative(&inverse, &t, self.cx)).normal();
        let root = Term::fraction(1, degree);
        self.in_new_variable(&g, &t, &(first.base.pow(&root) / other.base.pow(root)))
    }

    /// A linear numerator over the roots of three linear terms. Two that bound a finite range make the angle real.
    fn elliptic(&self, numerator: &Term, branches: &[Factor]) -> Option<Term> {
        let [slope, offset] = numerator.linear_in(self.x)?;
        let slopes: Vec<_> = branches
            .iter()
            .map(|branch| self.linear(&branch.base).map(|[slope, _]| slope))
            .collect::<Option<_>>()?;
        let is_bounding = |[i, j, _]: &[usize; 3]| (&slopes[*i] * &slopes[*j]).looks_negative();
        let cost = |order: &[usize; 3]| {
            let size = (&branches[order[0]].base * &branches[order[1]].base)
                .expand()
                .size();
            (
                !is_bounding(order),
                size,
                !slopes[order[0]].looks_negative(),
            )
        };
        let [i, j, k] = [
            [0, 1, 2],
            [0, 2, 1],
            [1, 2, 0],
            [1, 0, 2],
            [2, 0, 1],
            [2, 1, 0],
        ]
        .into_iter()
        .min_by_key(cost)?;
        let zero = |at: usize| (self.x - &branches[at].base / &slopes[at]).normal();
        let value = |of: usize, at: usize| branches[of].base.substitute(self.x, &zero(at)).normal();
        let (sine, m) = (
            (&branches[i].base / value(i, j)).sqrt(),
            (Term::one() - value(k, j) / value(k, i)).normal(),
        );
        let roots =
            (&branches[j].base / value(j, i)).sqrt() * (&branches[k].base / value(k, i)).sqrt();
        let scale = product(branches) * roots * &sine * value(i, j) * 2 / &slopes[i];
        let at = |function| Term::apply(function, vec![sine.then(&ARC_SIN), m.clone()]);
        let (first, second) = (offset + &slope * zero(k), slope * value(k, i) / &slopes[k]);
        Some((first.normal() * at(&ELLIPTIC_F) + second.normal() * at(&ELLIPTIC_E)) * scale)
    }

    /// Branches with one exponent are put together again, as in `1-x^2`, but for `x` itself.
    fn regrouped(&self, branches: &[Factor]) -> Term {
        let mut groups: Vec<Factor> = Vec::new();
        for branch in branches {
            match groups.iter_mut().find(|group| {
                group.exponent == branch.exponent && group.base != *self.x && branch.base != *self.x
            }) {
                Some(group) => group.base = group.base.times_out(&branch.base),
                None => groups.push(branch.clone()),
            }
        }
        product(&groups)
    }

    /// The integral of what the reduction leaves, times the product of the branches, and the weight that it is for.
    fn remainder(
        &self,
        left: &Fraction,
        kernels: &Kernels,
        branches: &[Factor],
    ) -> Option<(Term, Term)> {
        let (rational, weight) = (kernels.write_factored(left), product(branches));
        let is_root = branches
            .iter()
            .all(|branch| branch.exponent == Term::fraction(-1, 2));
        if let Some(found) = self.by_quotient_root(&rational, branches) {
            return Some((found, weight));
        }
        if is_root
            && branches.len() == 1
            && let Some(found) = self.quadratic_root(&(&rational * &weight))
        {
            return Some((found, weight));
        }
        if is_root
            && branches.len() == 3
            && let Some(found) = self.elliptic(&kernels.write(left), branches)
        {
            return Some((found, weight));
        }
        if let [only] = branches
            && let Some([_, b, a]) = only
                .base
                .coefficients_in(self.x)
                .as_deref()
                .filter(|coefficients| coefficients.len() == 3 && !coefficients[1].is_zero())
        {
            let (t, centre) = (Term::dummy("u", Domain::Real), b / (a * 2));
            let centred = |term: &Term| term.substitute(self.x, &(&t - &centre)).expand();
            let g = centred(&rational).normal() * centred(&only.base).pow(&only.exponent);
            let found = self
                .in_new_variable(&g, &t, &t)?
                .substitute(&centred(&only.base), &only.base);
            return Some((found.substitute(&t, &(self.x + &centre)), weight));
        }
        let (whole, partials) = partial_fractions(left, 0);
        let of_partial = |partial: &crate::algebra::poly::partial::Partial| {
            let ([only], 0) = (branches, partial.numer.degree()) else {
                return None;
            };
            let pole = Factor {
                base: kernels.write_poly(&partial.base),
                exponent: (-i64::from(partial.exponent)).into(),
            };
            Some(kernels.write(&partial.numer.get(0)) * self.of_two_powers(only, &pole)?)
        };
        let by_gauss = match branches {
            [first, second] if !rational.has(self.x) => self
                .of_two_powers(first, second)
                .map(|found| found * &rational),
            _ if whole.is_zero() => partials.iter().map(of_partial).sum(),
            _ => None,
        };
        by_gauss.map(|found| (found, weight)).or_else(|| {
            let (weight, mirrored) = (
                self.regrouped(branches),
                rational.substitute(self.x, &-self.x),
            );
            let halves = [1, -1].map(|sign| ((&rational + &mirrored * sign) / 2).normal());
            let parts = if partials.is_empty() {
                rational.expand().terms()
            } else {
                halves.into_iter().filter(|half| !half.is_zero()).collect()
            };
            let of_part = |part: &Term| {
                let (constant, varying) = (part * &weight).separate(self.x);
                Some(self.by_binomial(&varying)?.distribute(&constant))
            };
            Some((parts.iter().map(of_part).sum::<Option<Term>>()?, weight))
        })
    }

    /// Term by term, for a sum of powers of the one linear base.
    fn in_powers_of(&self, rational: &Term, branch: &Factor, weight: &Term) -> Option<Term> {
        let ([slope, offset], t) = (self.linear(&branch.base)?, Term::dummy("u", Domain::Real));
        let of_term = |term: &Term| {
            let (constant, power) = term.separate(&t);
            let count = if power.is_one() {
                Term::zero()
            } else {
                Some(power.as_power())
                    .filter(|power| power.base == t)?
                    .exponent
            };
            Some(
                constant * branch.base.pow(&count + 1) * weight
                    / ((count + &branch.exponent + 1) * &slope),
            )
        };
        let (kernels, fraction) =
            Kernels::rational_in(&t, &rational.substitute(self.x, &((&t - offset) / &slope)))?;
        let below = kernels.write_poly(&fraction.denom);
        let coefficients = fraction.numer.dense(0);
        let terms = (0..)
            .zip(coefficients.coefficients())
            .filter(|(_, value)| !value.is_zero());
        terms
            .map(|(power, value): (i64, _)| {
                of_term(&(kernels.write_factored(value) * t.pow(power) / below.factored()))
            })
            .sum()
    }

    pub(super) fn powers(&self, f: &Term) -> Option<Term> {
        let (given, rational) =
            Some(self.split_weight(f)).filter(|(weight, _)| !weight.is_one())?;
        let wholes: Term = given
            .factors()
            .iter()
            .map(|factor| factor.base.pow(whole_part(&factor.exponent)))
            .product();
        let (given, mut rational) = (given / &wholes, rational * wholes);
        let mut branches = self.branches(&given);
        if !branches
            .iter()
            .all(|branch| branch.base.coefficients_in(self.x).is_some())
        {
            return None;
        }
        // From here on each exponent is above -1 and not above 0, if it is a number.
        let mut weight = given;
        for branch in &mut branches {
            let whole = whole_part(&branch.exponent);
            (rational, weight) = (
                rational * branch.base.pow(&whole),
                weight / branch.base.pow(&whole),
            );
            branch.exponent = &branch.exponent - whole;
        }
        branches.retain(|branch| !branch.exponent.is_zero());
        if branches.is_empty() {
            return Some(self.inner(&rational)? * weight);
        }
        let growth: Term = branches
            .iter()
            .map(|branch| &branch.exponent * self.derivative(&branch.base) / &branch.base)
            .sum();
        let mut kernels = Kernels::new(
            std::slice::from_ref(self.x),
            &[rational.clone(), growth.clone()],
        );
        let (fraction, growth) = (
            kernels.read_in_first(&rational)?,
            kernels.read_in_first(&growth)?,
        );
        let by_terms = if let [only] = &branches[..] {
            self.in_powers_of(&rational, only, &weight)
        } else {
            None
        };
        if by_terms.is_some() && (!branches[0].exponent.is_number() || branches[0].base == *self.x)
        {
            return by_terms;
        }
        let (exact, left) = reduce(&fraction, &growth, &partial_fractions(&fraction, 0).1)?;
        let algebraic = self.with_bases_of(&kernels.write_factored(&exact), &weight);
        if left.is_zero() {
            return Some(
                by_terms.map_or(algebraic.clone(), |by_terms| lighter(algebraic, by_terms)),
            );
        }
        // The root of a quotient is better taken as it stands.
        let is_quotient = branches.len() == 2
            && self
                .split_weight(&weight)
                .0
                .as_power()
                .base
                .as_quotient()
                .1
                .has(self.x);
        let as_it_stands = is_quotient
            .then(|| self.by_inverse(&(kernels.write_factored(&left) * &weight)))
            .flatten();
        let (found, own) = as_it_stands
            .map(|found| (found, weight.clone()))
            .or_else(|| self.remainder(&left, &kernels, &branches))?;
        let factor = &weight / own;
        let reduced = algebraic
            + if factor.has(self.x) && found.is_sum() {
                found * factor
            } else {
                found.distribute(&factor)
            };
        let direct = || match &self.branches(f)[..] {
            [first, second]
                if reduced.any(&mut |part| {
                    part.call()
                        .is_some_and(|(function, _)| function.uppers().is_some())
                }) =>
            {
                let (first, second) = if first.exponent.is_integer() {
                    (second, first)
                } else {
                    (first, second)
                };
                Some(self.of_two_powers(first, second)? * f / (first.to_term() * second.to_term()))
            }
            _ => None,
        };
        Some(direct().map_or(reduced.clone(), |direct| lighter(direct, reduced.clone())))
    }

    /// The product, with the weight's own bases taken out of the rational part where that is shorter.
    fn with_bases_of(&self, rational: &Term, weight: &Term) -> Term {
        let (mut rational, mut weight) = (rational.clone(), weight.clone());
        for base in weight.factors().into_iter().map(|factor| factor.base) {
            for step in [1, -1] {
                while let Some(rest) = Some((&rational / base.pow(step)).factored())
                    .filter(|rest| rest.size() < rational.size())
                {
                    (rational, weight) = (rest, weight * base.pow(step));
                }
            }
        }
        rational * weight
    }

    /// `x^m` times a function of `x^n`. Each power of `t = x^n` is put back as one of `x`.
    pub(super) fn by_binomial(&self, f: &Term) -> Option<Term> {
        let is_monomial = |factor: &Factor| {
            !factor.exponent.has(self.x)
                && self
                    .branches(&factor.base)
                    .iter()
                    .all(|branch| branch.base == *self.x)
        };
        let (monomial, rest) =
            f.partition_factors(|factor| factor.has(self.x) && is_monomial(factor));
        let is_power =
            |part: &Term| part.as_power().base == *self.x && !part.as_power().exponent.has(self.x);
        let mut exponents = Vec::new();
        let collected = std::cell::RefCell::new(&mut exponents);
        rest.replace(&|part| {
            is_power(part)
                .then(|| collected.borrow_mut().push(part.as_power().exponent))
                .map(|()| part.clone())
        });
        let (_, stem) = exponents.first()?.split_coefficient();
        let measure = exponents
            .iter()
            .try_fold(Rational::ZERO, |measure, exponent| {
                Some(common_measure(
                    &measure,
                    (exponent / &stem).normal().number()?,
                ))
            })?;
        let is_inverse = exponents
            .iter()
            .all(|exponent| exponent.looks_negative() != stem.looks_negative());
        let degree = Some(stem.scaled(&measure) * if is_inverse { -1 } else { 1 })
            .filter(|degree| !degree.is_one())?;
        let (t, power) = (
            Term::dummy("u", Domain::Real),
            self.branches(&monomial)
                .pop()
                .map_or_else(Term::zero, |branch| branch.exponent),
        );
        let lowered = rest.replace(&|part| {
            is_power(part).then(|| t.pow((part.as_power().exponent / &degree).normal()))
        });
        let g = lowered * t.pow(((&power + 1) / &degree - 1).normal().expand()) / &degree;
        let found = self.in_new_variable(&g, &t, &t)?;
        let raised = (&power + 1) / &degree;
        if !raised.is_integer()
            && !found.any(&mut |part| {
                part.as_power().base == t && !part.as_power().exponent.is_integer()
            })
        {
            // The root of `t` has gone into a function, so it is taken out again.
            return Some(
                (found / t.pow(raised)).substitute(&t, &self.x.pow(degree)) * monomial * self.x,
            );
        }
        let raised = found.replace(&|part| {
            (part.as_power().base == t).then(|| {
                self.x
                    .pow((part.as_power().exponent * &degree).expand().normal())
            })
        });
        Some(raised.distribute(&(monomial / self.x.pow(power))))
    }
}
