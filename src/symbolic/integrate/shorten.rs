//! Antiderivatives as a person would write them. A form may differ from another by what is locally constant.

use super::{Integrator, Wave};
use crate::symbolic::functions::{ARC_SINH, ARC_TANH, EXP, LN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{lighter, lightest, trigonometric, weight};
use crate::symbolic::term::{Factor, Kernels, Term};

/// Whether a result is long enough, beside its integrand, to be worth more work.
pub(super) fn is_heavy(found: &Term, f: &Term) -> bool {
    weight(found) > 2 * weight(f) + 24 || found.has(&Term::i()) && !f.has(&Term::i())
}

fn is_root(power: &Factor) -> bool {
    power.exponent.is_number() && !power.exponent.is_integer()
}

/// `weight*Ln(argument)`.
#[derive(Clone)]
struct Logarithm {
    weight: Term,
    argument: Term,
}

impl Logarithm {
    fn to_term(&self) -> Term {
        &self.weight * self.argument.then(&LN)
    }
}

impl Integrator<'_> {
    /// Whether a factor is a logarithm, an inverse function or a special function of `x`.
    fn is_transcendental(&self, factor: &Factor) -> bool {
        factor.has(self.x)
            && factor.base.call().is_some()
            && !trigonometric::is_wave(&factor.base)
            && !factor.base.is_call_of(&EXP)
    }

    /// The terms, with each product multiplied out that has a sum of transcendental functions as a factor.
    pub(super) fn flat_terms(&self, found: &Term) -> Vec<Term> {
        let is_mixed = |factor: &Factor| {
            factor.exponent.is_one()
                && factor.base.is_sum()
                && factor
                    .base
                    .any(&mut |part| self.is_transcendental(&part.as_power()))
        };
        let mut flat = Vec::new();
        for term in found.terms() {
            match term.factors().into_iter().find(is_mixed) {
                Some(sum) => {
                    flat.extend(self.flat_terms(&sum.base.distribute(&(term / &sum.base))))
                }
                None => flat.push(term),
            }
        }
        flat
    }

    /// Each product of transcendental functions once, with its coefficient simplified.
    fn gathered(&self, found: &Term) -> Term {
        let split = |term: &Term| term.partition_factors(|factor| self.is_transcendental(factor));
        let mut pairs: Vec<_> = self.flat_terms(found).iter().map(split).collect();
        pairs.sort();
        let group = |group: &[(Term, Term)]| {
            let (shape, _) = &group[0];
            let sum: Term = group.iter().map(|(_, weight)| weight.clone()).sum();
            let simple = self.simplify(&sum);
            let mut forms = vec![sum, simple.clone()];
            if shape.is_one() {
                forms.push(simple.expand().partition_terms(|term| term.has(self.x)).0);
            }
            lightest(forms).expect("there is a form") * shape
        };
        pairs.chunk_by(|(a, _), (b, _)| a == b).map(group).sum()
    }

    /// `Ln(a)-Ln(b)`, as an inverse hyperbolic tangent where that is real, and else as one logarithm.
    fn difference_of_logarithms(&self, a: &Term, b: &Term) -> Term {
        let quotient = lighter(a / b, self.simplify(&(a / b))).then(&LN);
        let (sum, gap) = ((a + b).expand(), (a - b).expand());
        let is_never_negative = |value: Term| self.cx.facts.is_nonnegative(&value);
        let product = (a * b).expand().normal();
        let has_sign = |sign: i64| {
            is_never_negative(&product * sign)
                || [1, -1]
                    .into_iter()
                    .any(|side| is_never_negative(a * side) && is_never_negative(b * (side * sign)))
        };
        // The quotient of two conjugate lines would cross the cut of the logarithm.
        let may_be_conjugate = self.linear(a).is_some() && !self.cx.facts.is_surely_real(a);
        let tangent = if has_sign(1) {
            gap / sum
        } else if has_sign(-1) {
            sum / gap
        } else if product.variables().len() > 1 && (self.linear(a).is_none() || may_be_conjugate) {
            // Which of the two is real depends on the parameters, and either is right.
            let ratio = sum / gap;
            if ratio.as_quotient().0.has(self.x) {
                ratio
            } else {
                ratio.recip()
            }
        } else {
            return quotient;
        };
        let inverse = self.simplify(&tangent).then(&ARC_TANH) * 2;
        if may_be_conjugate {
            inverse
        } else {
            lighter(quotient, inverse)
        }
    }

    /// One term for two logarithms whose weights agree but for the sign.
    fn joined(&self, first: &Logarithm, second: &Logarithm) -> Option<Term> {
        let sign = (&first.weight / &second.weight).normal().small()?;
        let (a, b) = (&first.argument, &second.argument);
        // Partial fractions are known by their separate logarithms.
        let is_textbook =
            first.weight.is_number() && [a, b].iter().all(|u| u.coefficients_in(self.x).is_some());
        if is_textbook || a.has(&Term::i()) || b.has(&Term::i()) {
            return None;
        }
        let one = match sign {
            -1 => self.difference_of_logarithms(a, b),
            1 => {
                let (_, product) = self.simplify(&(a * b).expand()).separate(self.x);
                let Factor { base, exponent } = product.as_power();
                exponent * base.then(&LN)
            }
            _ => return None,
        };
        let pair = first.to_term() + second.to_term();
        Some(one * &first.weight).filter(|one| one.is_finite() && weight(one) < weight(&pair))
    }

    fn with_logarithms_joined(&self, found: &Term) -> Term {
        let (mut single, mut done) = (Vec::<Logarithm>::new(), Vec::new());
        for term in found.terms() {
            let (call, weight) = term.partition_factors(|factor| self.is_transcendental(factor));
            let Some(argument) = call
                .argument_of(&LN)
                .filter(|_| self.derivative(&weight).normal().is_zero())
                .cloned()
            else {
                done.push(term);
                continue;
            };
            let own = Logarithm { weight, argument };
            let partners = single.iter().enumerate();
            let pairs = partners.filter_map(|(at, other)| Some((at, self.joined(other, &own)?)));
            match pairs.min_by_key(|(_, one)| crate::symbolic::simplify::weight(one)) {
                Some((at, one)) => {
                    single.remove(at);
                    done.push(one);
                }
                None => single.push(own),
            }
        }
        done.into_iter()
            .chain(single.iter().map(Logarithm::to_term))
            .sum()
    }

    /// `Ln(u+Sqrt(u^2+c))` is `ArcSinh(u/Sqrt(c))` and a constant, for a positive `c`.
    fn as_inverse_sine(&self, call: &Term) -> Option<Term> {
        let has_root = |term: &Term| {
            term.factors()
                .iter()
                .any(|factor| factor.has(self.x) && is_root(factor))
        };
        let (root, u) = call.argument_of(&LN)?.partition_terms(has_root);
        let level = (root.square() - u.square()).expand().normal();
        let is_fit =
            !level.has(self.x) && self.cx.facts.sign(&level) == Some(1) && !root.looks_negative();
        is_fit.then(|| self.simplify(&(u / level.sqrt())).then(&ARC_SINH))
    }

    /// The result with a root of its own, which a substitution has left, written by a root of the integrand.
    fn with_roots_of(&self, found: &Term, f: &Term) -> Vec<Term> {
        let radicands = |term: &Term| {
            let roots = term.parts(&|part| part.has(self.x) && is_root(&part.as_power()));
            let mut bases: Vec<_> = roots.iter().map(|root| root.as_power().base).collect();
            bases.sort();
            bases.dedup();
            bases
        };
        let given = radicands(f);
        let rewritten = |wanted: &Term| {
            found.transform(&|part| {
                let power = Some(part.as_power()).filter(|power| {
                    power.has(self.x) && is_root(power) && !given.contains(&power.base)
                })?;
                let ratio = self.simplify(&(&power.base / wanted));
                if ratio.is_one() {
                    return Some(wanted.pow(power.exponent));
                }
                let halves = (&power.exponent * 2).small()?;
                let [above, below] = <[Term; 2]>::from(ratio.factored().as_quotient())
                    .map(|side| either_root(&side));
                let factor = Some(above / below).filter(|factor| radicands(factor).is_empty())?;
                Some(factor.pow(halves) * wanted.pow(power.exponent))
            })
        };
        given
            .iter()
            .map(rewritten)
            .filter(|form| form != found)
            .collect()
    }

    fn tidied(&self, found: &Term, f: &Term) -> Term {
        let joined = self.with_logarithms_joined(found);
        if !is_heavy(&joined, f) {
            return joined;
        }
        let gathered = self.with_logarithms_joined(&self.gathered(found));
        let inside = |part: &Term| {
            let call = self.as_inverse_sine(part).unwrap_or_else(|| part.clone());
            let simple = |argument: &Term| self.simplify(argument);
            self.is_transcendental(&part.as_power())
                .then(|| lighter(call.clone(), call.map(simple)))
        };
        let terms = gathered.terms().into_iter();
        let gathered = terms.map(|term| {
            let (constant, rest) = term.separate(self.x);
            // Only a logarithm that stands alone may change by a constant.
            constant
                * inside(&rest)
                    .filter(|_| rest.call().is_some())
                    .unwrap_or(rest)
        });
        lighter(joined, gathered.sum())
    }

    /// Whether a textbook has one way to do it: partial fractions with numbers, or repeated parts.
    pub(super) fn is_routine(&self, f: &Term) -> bool {
        if let Some((_, fraction)) = Kernels::rational_in(self.x, f) {
            let bases = fraction.denom.factors().powers;
            return f.variables().len() == 1 && bases.iter().all(|(base, _)| base.degree(0) <= 2);
        }
        let (polynomial, rest) =
            f.partition_factors(|factor| factor.to_term().coefficients_in(self.x).is_some());
        polynomial.has(self.x)
            && Wave::all(&rest, self.x)
                .is_some_and(|waves| waves.iter().all(|wave| !wave.weight.has(self.x)))
    }

    /// The lightest form that is still an antiderivative.
    pub(super) fn shortened(&self, found: &Term, f: &Term) -> Term {
        if self.is_routine(f) {
            return self.with_logarithms_joined(found);
        }
        let mut starts = vec![found.clone()];
        if is_heavy(found, f) {
            starts.extend(self.with_roots_of(found, f));
        }
        let mut forms: Vec<_> = starts.iter().map(|start| self.tidied(start, f)).collect();
        forms.retain(|form| weight(form) < weight(found));
        forms.sort_by_key(weight);
        let shortest = forms
            .into_iter()
            .find(|form| self.is_antiderivative(form, f));
        shortest.unwrap_or_else(|| found.clone())
    }
}
