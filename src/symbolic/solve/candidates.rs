//! The methods that give an equation's candidates: factors, inverse functions, and logarithms.

use super::periodic::recognised;
use super::{polynomial, real};
use crate::algebra::poly::{Fraction, Poly};
use crate::halt::effort;
use crate::number::Rational;
use crate::symbolic::Context;
use crate::symbolic::functions::{
    ABS, ARC_COS, ARC_SIN, ARC_TAN, COS, EXP, Function, LN, SIGN, SIN, Smoothness, Trend,
};
use crate::symbolic::simplify::factorials;
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR};
use crate::symbolic::simplify::{logarithms, simplify};
use crate::symbolic::term::{Domain, Factor, Kernels, Kind, Term, common_measure, formula};

const DEEPEST: usize = 12;

pub struct Solver<'a> {
    pub x: Term,
    pub cx: &'a Context<'a>,
    /// Stands for any whole number in the candidates of a periodic equation.
    pub turn: Term,
    /// Only real solutions count, and the signs that tell which those are may be asked for.
    pub wants_real: bool,
    /// A step may have brought in false solutions, other than poles.
    pub is_loose: bool,
    /// A step may have lost solutions, so that finding none proves nothing.
    pub may_miss: bool,
    depth: usize,
}

/// The sine and the cosine of an inverse circular function, up to a common factor.
fn rise_and_run(call: &Term) -> Option<[Term; 2]> {
    let (function, [u]) = call.call()? else {
        return None;
    };
    let other = || (Term::one() - u.square()).sqrt();
    match function {
        _ if *function == ARC_TAN => Some([u.clone(), Term::one()]),
        _ if *function == ARC_SIN => Some([u.clone(), other()]),
        _ if *function == ARC_COS => Some([other(), u.clone()]),
        _ => None,
    }
}

impl<'a> Solver<'a> {
    pub fn new(x: &Term, cx: &'a Context<'a>) -> Self {
        Self {
            x: x.clone(),
            cx,
            turn: Term::dummy("n", Domain::Whole),
            wants_real: false,
            is_loose: false,
            may_miss: false,
            depth: 0,
        }
    }

    /// A solver for the real values of a new unknown, which counts as one level deeper.
    pub fn inner(&self, u: &Term) -> Self {
        Self {
            wants_real: true,
            turn: self.turn.clone(),
            depth: self.depth + 3,
            ..Self::new(u, self.cx)
        }
    }

    pub fn all(&mut self, equations: impl IntoIterator<Item = Term>) -> Option<Vec<Term>> {
        let found: Option<Vec<_>> = equations
            .into_iter()
            .map(|equation| self.candidates(&equation))
            .collect();
        Some(found?.concat())
    }

    /// Whether a value of a real function is worth following.
    pub fn is_wanted(&self, value: &Term) -> Option<bool> {
        if self.wants_real {
            real::is_real(value, self.cx)
        } else {
            Some(true)
        }
    }

    /// `None` if no method applies, or if the term is zero over a whole range.
    pub fn candidates(&mut self, term: &Term) -> Option<Vec<Term>> {
        effort::spend(100);
        if self.depth >= DEEPEST || !term.is_finite() || term.hides(&self.x) {
            return None;
        }
        self.depth += 1;
        let found = self.by_form(term);
        self.depth -= 1;
        found
    }

    fn by_form(&mut self, term: &Term) -> Option<Vec<Term>> {
        if !term.has(&self.x) {
            return (!self.cx.is_zero(term)?).then(Vec::new);
        }
        if let Some(cases) = self.without_kink(term) {
            self.is_loose = true;
            return self.all(cases);
        }
        if let Some(rational) = self.without_factorials(term) {
            self.is_loose = true;
            return self.candidates(&rational);
        }
        let (varying, constant) = term.partition_terms(|part| part.has(&self.x));
        let (weight, kernel) = varying.separate(&self.x);
        let power = kernel.as_power();
        if !power.exponent.is_integer() && !self.cx.is_zero(&weight)? {
            return self
                .invert_power(&power, &(-constant / weight))
                .or_else(|| self.in_an_exponent(term));
        }
        let (kernels, fraction) = Kernels::of(std::slice::from_ref(&self.x), term)
            .filter(|(_, fraction)| !fraction.is_zero())?;
        // A pole of a function below the line is a zero that the numerator does not show.
        for at in kernels.holding(&fraction.denom, &self.x) {
            match kernels.terms()[at].call() {
                Some((function, _)) if function == CIRCULAR.quotient => {
                    return self.candidates(&trigonometric::without_tangents(term));
                }
                Some((function, _))
                    if function.poles.is_some()
                        && function.cuts.is_empty()
                        && function.definition.is_none() =>
                {
                    return None;
                }
                _ => {}
            }
        }
        let factors = match kernels.holding(&fraction.numer, &self.x)[..] {
            [] => return self.candidates(&kernels.write_poly(&fraction.numer)),
            [0] => polynomial::over_constants(
                &polynomial::without_hidden_zeros(&fraction.numer, 0, &kernels, self.cx)?,
                &kernels,
            )?,
            _ => fraction.numer.factors().powers,
        };
        let found: Option<Vec<_>> = factors
            .iter()
            .map(|(factor, _)| self.of_factor(factor, &kernels))
            .collect();
        Some(found?.concat())
    }

    /// The term without its factorials of the unknown, if they cancel.
    fn without_factorials(&self, term: &Term) -> Option<Term> {
        let has_some = |term: &Term| {
            term.any(&mut |part| {
                part.call().is_some() && part.has(&self.x) && factorials::occur_in(part)
            })
        };
        Some(factorials::align(Some(term).filter(|term| has_some(term))?).normal())
            .filter(|rest| !has_some(rest))
    }

    /// The equations for each side of the first corner or jump, and for the jump itself.
    fn without_kink(&self, term: &Term) -> Option<Vec<Term>> {
        let is_kinked = |part: &Term| {
            matches!(part.kind(), Kind::Piecewise(_))
                || part
                    .call()
                    .is_some_and(|(function, arguments)| function.kinks(arguments).is_some())
        };
        let part = term
            .parts(&|part| is_kinked(part) && part.has(&self.x))
            .pop()?;
        let with = |value: Term| term.substitute(&part, &value);
        if let Kind::Piecewise(pieces) = part.kind() {
            return Some(
                pieces
                    .iter()
                    .map(|piece| with(piece.value.clone()))
                    .collect(),
            );
        }
        Some(match part.call()? {
            (function, [u]) if *function == ABS && part == term.split_coefficient().1 => {
                vec![u.clone()]
            }
            (function, [u]) if *function == ABS => {
                let sizes = [u.clone(), -u].into_iter().chain(self.complex_size(u));
                sizes.map(with).collect()
            }
            (function, [u]) if *function == SIGN => {
                vec![with(Term::one()), with((-1).into()), u.clone()]
            }
            (function, [u, degree]) if function.name == "Surd" => {
                let root = |u: &Term| u.pow(degree.recip());
                vec![with(root(u)), with(-root(&-u))]
            }
            (function, arguments) => vec![with(function.defined(arguments)?)],
        })
    }

    /// The size of a term where a root in it is not real. It is `Undefined`, which gives up, unless the term is
    /// linear in one square root.
    fn complex_size(&self, term: &Term) -> Option<Term> {
        let facts = &self.cx.facts;
        let is_radical = |part: &Term| {
            let Factor { base, exponent } = part.as_power();
            base.has(&self.x)
                && exponent.is_number()
                && !exponent.is_integer()
                && !facts.is_nonnegative(&base)
        };
        let radicals = Some(term.parts(&is_radical))
            .filter(|radicals| !radicals.is_empty() && !self.wants_real)?;
        let size = || {
            let (root, stand_in) = (&radicals[0], Term::dummy("r", Domain::Real));
            let [b, a] = term.substitute(root, &stand_in).linear_in(&stand_in)?;
            let is_plain = [&a, &b, &root.square()]
                .iter()
                .all(|part| facts.is_surely_real(part));
            is_plain.then(|| (a.square() - b.square() * root.square()).sqrt())
        };
        Some(size().unwrap_or_else(Term::undefined))
    }

    fn roots(&self, factor: &Poly, variable: usize, kernels: &Kernels) -> Option<Vec<Term>> {
        let is_biquadratic = factor.degree(variable) == 4
            && [1, 3]
                .iter()
                .all(|&power| factor.coefficient(variable, power).is_zero());
        match factor.univariate(variable) {
            Some(dense) if self.wants_real && dense.degree() > 2 && !is_biquadratic => {
                polynomial::real_roots(&dense)
            }
            _ => polynomial::of_factor(
                &polynomial::without_hidden_zeros(factor, variable, kernels, self.cx)?,
                variable,
                kernels,
                self.cx,
            ),
        }
    }

    fn of_factor(&mut self, factor: &Poly, kernels: &Kernels) -> Option<Vec<Term>> {
        let (unknowns, term) = (kernels.holding(factor, &self.x), kernels.write_poly(factor));
        let kernel = |at: usize| &kernels.terms()[at];
        match unknowns[..] {
            [] => return self.candidates(&term),
            [0] => return self.roots(factor, 0, kernels),
            [only] => return self.invert(kernel(only), self.roots(factor, only, kernels)?),
            _ => {}
        }
        let radicals = unknowns
            .iter()
            .filter_map(|&at| Some((at, kernels.radicand(at)?)));
        if let Some((at, (degree, value))) = radicals.max_by_key(|(at, _)| kernel(*at).size()) {
            self.is_loose = true;
            let norm = factor.resultant(
                &(Poly::power_of(at, degree) * &value.denom - &value.numer),
                at,
            );
            return self
                .candidates(&kernels.write_poly(&norm))
                .or_else(|| self.in_a_power(&term))
                .or_else(|| self.in_an_exponent(&term));
        }
        if unknowns
            .iter()
            .all(|&at| CIRCULAR.angle(kernel(at)).is_some())
        {
            return self.circular(&term);
        }
        let exponential = trigonometric::hyperbolic_as_exponential(&term);
        if exponential != term {
            return self.candidates(&exponential);
        }
        if unknowns.iter().all(|&at| kernel(at).is_call_of(&LN)) {
            return self
                .logarithmic(factor, &unknowns, kernels)
                .or_else(|| self.in_an_exponent(&term));
        }
        if unknowns
            .iter()
            .all(|&at| rise_and_run(kernel(at)).is_some())
        {
            return self.sum_of_angles(&term);
        }
        self.two_powers(&term)
            .or_else(|| self.homogeneous(factor, &unknowns, kernels))
            .or_else(|| self.two_exponentials(&term))
            .or_else(|| self.in_its_logarithm(&term))
            .or_else(|| self.in_a_power(&term))
            .or_else(|| self.in_an_exponent(&term))
    }

    /// The candidates for a function of `x` to take any of these values.
    fn invert(&mut self, kernel: &Term, mut values: Vec<Term>) -> Option<Vec<Term>> {
        let power = kernel.as_power();
        if !power.exponent.is_number() || kernel.call().is_some() {
            let is_complex =
                |value: &Term| value.is_constant() && self.cx.facts.is_real(value).is_no();
            if self.cx.facts.is_surely_real(kernel) && values.iter().any(|value| !is_complex(value))
            {
                values.retain(|value| !is_complex(value));
            }
        }
        let is_power =
            kernel.call().is_none() && power.base.has(&self.x) && !power.exponent.is_number();
        if is_power
            && values
                .iter()
                .any(|value| self.cx.facts.sign(value) == Some(1))
        {
            values.retain(|value| self.cx.facts.sign(value) != Some(-1));
        }
        let mut found = Vec::new();
        for value in &values {
            found.extend(match kernel.call() {
                _ if !self.is_wanted(value)? => Vec::new(),
                Some((function, [inner])) => self.invert_function(function, inner, value)?,
                Some(_) => return None,
                None if power.exponent.is_one() => return None,
                None => self.invert_power(&power, value)?,
            });
        }
        Some(found)
    }

    /// Whether a real function takes the value at a real argument, as far as its bounds tell.
    fn is_reached(&self, function: &Function, value: &Term) -> Option<bool> {
        let [least, most] = function.bounds.map(formula);
        let is_above_zero = !function.is_positive_on_reals || self.cx.sign(value)? > 0;
        Some(
            is_above_zero
                && self.cx.compare(&least, value)?.is_le()
                && self.cx.compare(value, &most)?.is_le(),
        )
    }

    /// Whether a function that is monotonic where it is real takes the value within that stretch.
    fn is_taken(&self, function: &'static Function, value: &Term) -> Option<bool> {
        let [stretch] = function.stretches else {
            return None;
        };
        let [first, last] = [stretch.from, stretch.to].map(|end| formula(end).then(function));
        if stretch.trend == Trend::Any
            || first.is_undefined()
            || last.is_undefined()
            || !self.cx.facts.is_surely_real(value)
        {
            return None;
        }
        let order = self.cx.compare(&first, value)?;
        Some(order.is_ne() && order == self.cx.compare(value, &last)?)
    }

    fn invert_function(
        &mut self,
        function: &'static Function,
        inner: &Term,
        value: &Term,
    ) -> Option<Vec<Term>> {
        if function.inverses.is_empty() || function.smoothness != Smoothness::Analytic {
            return None;
        }
        if (self.wants_real && !self.is_reached(function, value)?)
            || (*function == EXP && self.cx.is_zero(value)?)
        {
            return Some(Vec::new());
        }
        let images = function
            .inverses
            .iter()
            .map(|text| function.at(text, std::slice::from_ref(value)));
        let mut images: Vec<_> = images.filter(Term::is_finite).collect();
        self.is_loose |= function.period.is_none()
            && (value.is_constant() || self.is_taken(function, value) != Some(true));
        match function.period.map(formula) {
            Some(period) if period.is_plainly_real() => self.with_period(
                inner,
                &images.into_iter().map(recognised).collect::<Vec<_>>(),
                &period,
            ),
            _ => {
                // Of the values that differ by an imaginary period, the principal ones are given.
                images.truncate(if function.stretches.len() > 1 { 2 } else { 1 });
                self.all(images.iter().map(|image| inner - image))
            }
        }
    }

    /// `base^exponent == value`, where the exponent is no integer.
    fn invert_power(
        &mut self,
        Factor { base, exponent }: &Factor,
        value: &Term,
    ) -> Option<Vec<Term>> {
        let is_zero = self.cx.is_zero(value)?;
        match (base.has(&self.x), exponent.has(&self.x)) {
            (true, false) if is_zero => {
                let sign = self.cx.sign(exponent);
                self.may_miss |= sign.is_none() && !self.wants_real;
                if sign == Some(1) || self.wants_real {
                    self.candidates(base)
                } else {
                    Some(Vec::new())
                }
            }
            (true, false) => {
                // The root of a power gives the value back only on the principal branch, which holds the positive ones.
                let is_principal =
                    self.cx.facts.is_surely_real(exponent) && self.cx.sign(value) == Some(1);
                self.is_loose |= exponent.is_number() || !is_principal;
                self.may_miss |= exponent
                    .number()
                    .is_none_or(|number| number.abs() > Rational::ONE)
                    && !self.wants_real;
                let mut roots = vec![value.pow(exponent.recip())];
                // A negative value is reached from below the axis as well as from above.
                if exponent.is_number()
                    && value.is_constant()
                    && self.cx.facts.sign(value) == Some(-1)
                {
                    roots.push(
                        (-value).pow(exponent.recip()) * Term::from(-1).pow(-exponent.recip()),
                    );
                }
                self.all(roots.iter().map(|root| base - root))
            }
            (false, true) if self.cx.is_zero(base)? => None,
            (false, true) if is_zero => Some(Vec::new()),
            (false, true) => {
                let ratio = |value: &Term, base: &Term| {
                    simplify(
                        &(logarithms::split(&value.then(&LN), &self.cx.facts) / base.then(&LN)),
                        &self.cx.facts,
                    )
                };
                let mut images = vec![ratio(value, base)];
                // A real power of a base that is not positive has the right size, but need not have the right sign.
                if base.is_constant() && self.cx.facts.sign(base) != Some(1) {
                    self.is_loose = true;
                    images.push(ratio(&value.then(&ABS), &base.then(&ABS)));
                }
                self.all(
                    images
                        .iter()
                        .filter(|image| image.is_finite())
                        .map(|image| exponent - image),
                )
            }
            _ => self.invert_tower(base, exponent, value),
        }
    }

    /// A sum of logarithms with rational weights becomes a product.
    fn logarithmic(
        &mut self,
        factor: &Poly,
        unknowns: &[usize],
        kernels: &Kernels,
    ) -> Option<Vec<Term>> {
        let scale = Some(factor.coefficient(unknowns[0], 1)).filter(|scale| !scale.is_zero())?;
        let weights: Option<Vec<_>> = unknowns
            .iter()
            .map(|&at| Fraction::new(&factor.coefficient(at, 1), &scale).constant())
            .collect();
        let weights = weights?;
        let unit = weights.iter().fold(Rational::ZERO, |common, weight| {
            common_measure(&common, weight)
        });
        let (mut product, mut rest) = (Term::one(), Fraction::new(factor, &scale));
        for (&at, weight) in unknowns.iter().zip(weights) {
            product = product * kernels.terms()[at].argument_of(&LN)?.pow(&weight / &unit);
            rest = rest - Fraction::from(Poly::power_of(at, 1).scaled(&weight));
        }
        let constant = Some(kernels.write(&(-rest / Fraction::from(unit))))
            .filter(|constant| !constant.has(&self.x))?;
        self.is_loose = true;
        self.candidates(&(product - constant.then(&EXP)))
    }

    /// `a*x^p+b*x^q`, where an exponent is a parameter.
    fn two_powers(&mut self, term: &Term) -> Option<Vec<Term>> {
        let parts: Vec<_> = term
            .terms()
            .iter()
            .map(|part| part.separate(&self.x))
            .map(|(weight, shape)| (weight, shape.as_power()))
            .collect();
        let [(a, first), (b, second)] = &parts[..] else {
            return None;
        };
        if [first, second]
            .iter()
            .any(|power| power.base != self.x || power.exponent.has(&self.x))
        {
            return None;
        }
        let ratio = Factor {
            base: self.x.clone(),
            exponent: &first.exponent - &second.exponent,
        };
        let mut found = self.invert_power(&ratio, &(-b / a))?;
        match [first, second].map(|power| self.cx.facts.sign(&power.exponent)) {
            [Some(1), Some(1)] => found.push(Term::zero()),
            signs => self.may_miss |= signs.contains(&None),
        }
        Some(found)
    }

    /// A sum of inverse circular functions with whole weights has a sine that is algebraic in their arguments.
    fn sum_of_angles(&mut self, term: &Term) -> Option<Vec<Term>> {
        let (varying, constant) = term.partition_terms(|part| part.has(&self.x));
        let unit = varying.terms().first()?.separate(&self.x).0;
        let weights: Option<Vec<_>> = varying
            .terms()
            .iter()
            .map(|part| (part.separate(&self.x).0 / &unit).number().cloned())
            .collect();
        let unit = unit.scaled(&weights?.iter().fold(Rational::ZERO, |common, weight| {
            common_measure(&common, weight)
        }));
        let angle = constant / &unit;
        let (mut rise, mut run) = (angle.then(&SIN), angle.then(&COS));
        for part in varying.terms() {
            let (weight, call) = part.separate(&self.x);
            let count = (weight / &unit).small().filter(|count| count.abs() <= 12)?;
            let [sine, cosine] = rise_and_run(&call)?;
            let sine = sine * count.signum();
            for _ in 0..count.abs() {
                (rise, run) = (
                    &rise * &cosine + &run * &sine,
                    &run * &cosine - &rise * &sine,
                );
            }
        }
        self.is_loose = true;
        self.candidates(&rise)
    }
}
