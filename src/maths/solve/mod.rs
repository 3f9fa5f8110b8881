//! Equations in one unknown. Each method gives candidates, among which are all solutions, and these are then checked.
//!
//! Polynomial equations get all their complex roots. Others get the real ones, if there are any, and periodic
//! ones those within one period.

pub mod polynomial;
pub mod system;

use super::functions::{self, substitute};
use super::poly::{Fraction, Generators, Poly};
use super::simplify::{self, trigonometric};
use super::tidy::{self, Product};
use super::{context, effort, numeric, order, zero};
use crate::expr::{Expr, Symbol, sym};
use crate::number::Rational;

const DEEPEST: usize = 12;
/// Angles that are multiples of `Pi` over this are recognised.
const FINEST_ANGLE: i64 = 360;

struct Solver {
    x: Expr,
    /// The greatest number of which the frequencies of all sines and cosines are multiples.
    frequency: Option<Rational>,
    /// Whether a step may have brought in false solutions, other than poles.
    is_loose: bool,
    depth: usize,
}

/// The left side less the right.
pub fn difference(equation: &Expr) -> Expr {
    equation.arguments(sym::Equation).map_or_else(|| equation.clone(), |[left, right]| left - right)
}

/// The `[a, b]` in `a*x+b`.
pub fn linear(expr: &Expr, x: &Expr) -> Option<[Expr; 2]> {
    if expr == x {
        return Some([Expr::ONE, Expr::ZERO]);
    }
    let mut generators = Generators::rational(std::slice::from_ref(x), std::slice::from_ref(expr));
    let dense = generators
        .read(expr)
        .filter(|fraction| fraction.numer.degree(0) < 2 && !generators.hides_first(fraction))?
        .dense(0)?;
    Some([1, 0].map(|power| generators.write(&dense.get(power))))
}

fn circular_argument(expr: &Expr) -> Option<Expr> {
    [sym::Sin, sym::Cos, sym::Tan].into_iter().find_map(|head| expr.arguments(head)).map(|[angle]| angle)
}

/// Whether `x` stands inside a sine, a cosine or a tangent.
pub fn has_wave(expr: &Expr, x: &Expr) -> bool {
    expr.any(&mut |part| circular_argument(part).is_some_and(|angle| angle.contains(x)))
}

/// The greatest number of which all frequencies in `x` are multiples. `None` if there is no such number.
pub fn base_frequency(expr: &Expr, x: &Expr) -> Option<Expr> {
    let mut slopes = Vec::new();
    expr.for_each(&mut |part| {
        slopes.extend(circular_argument(part).filter(|angle| angle.contains(x)).map(|angle| linear(&angle, x)))
    });
    let unit = slopes.first()?.as_ref()?[0].clone();
    let ratios: Option<Vec<_>> = slopes.iter().map(|slope| (&slope.as_ref()?[0] / &unit).rational()).collect();
    let frequency =
        Expr::from(ratios?.iter().fold(Rational::ZERO, |common, ratio| trigonometric::common_measure(&common, ratio)))
            * unit;
    Some(functions::negated(&frequency).unwrap_or(frequency))
}

/// That of a positive constant is split, so that `Ln(3*Sqrt(3))/Ln(3)` cancels.
fn logarithm(value: &Expr) -> Expr {
    let whole = value.then(sym::Ln);
    let has_positive_factors =
        Product::of(value).into_parts().1.iter().all(|factor| numeric::sign(&factor.base) == Some(1));
    if has_positive_factors { simplify::logarithms::expand(&whole) } else { whole }
}

/// Writes an angle as a multiple of `Pi`, if it is one.
fn recognised(angle: Expr) -> Expr {
    let steps = numeric::to_f64(&(&angle * FINEST_ANGLE / Expr::PI))
        .filter(|steps| (steps - steps.round()).abs() < 1e-7 && steps.abs() < 1e9);
    let multiple = steps.map(|steps| Expr::PI * steps.round() as i64 / FINEST_ANGLE);
    multiple.filter(|multiple| numeric::vanishes(&(multiple - &angle)) == Some(true)).unwrap_or(angle)
}

impl Solver {
    fn all(&mut self, equations: impl IntoIterator<Item = Expr>) -> Option<Vec<Expr>> {
        Some(equations.into_iter().map(|equation| self.candidates(&equation)).collect::<Option<Vec<_>>>()?.concat())
    }

    /// `None` if no method applies, or if the expression is zero over a whole range.
    fn candidates(&mut self, expr: &Expr) -> Option<Vec<Expr>> {
        effort::spend(100);
        let mut generators = Generators::canonical(std::slice::from_ref(&self.x), std::slice::from_ref(expr));
        let numer = generators.read_reduced(expr).filter(|fraction| !fraction.is_zero() && self.depth < DEEPEST)?.numer;
        let is_polynomial = generators.holding(&numer, &self.x) == [0];
        let factors =
            if is_polynomial { polynomial::over_constants(&numer, &generators)? } else { numer.factors().powers };
        if generators.holding(&numer, &self.x).is_empty() && zero::is_zero(expr) != Some(false) {
            return None;
        }
        self.depth += 1;
        let found: Option<Vec<_>> = factors.iter().map(|(factor, _)| self.of_factor(factor, &generators)).collect();
        self.depth -= 1;
        Some(found?.concat())
    }

    fn of_factor(&mut self, factor: &Poly, generators: &Generators) -> Option<Vec<Expr>> {
        let (unknowns, expr) = (generators.holding(factor, &self.x), generators.write_poly(factor));
        let kernel = |at: usize| &generators.exprs()[at];
        match unknowns[..] {
            [] => return Some(Vec::new()),
            [0] => return polynomial::of_factor(factor, 0, generators),
            _ => {}
        }
        if let Some([inner]) = unknowns.iter().find_map(|&at| kernel(at).arguments(sym::Abs)) {
            self.is_loose = true;
            let absolute = Expr::call(sym::Abs, [inner.clone()]);
            return self.all(
                [1, -1].map(|sign| functions::replace(&expr, &|part| (*part == absolute).then(|| &inner * sign))),
            );
        }
        if let [only] = unknowns[..] {
            return self.invert(kernel(only), polynomial::of_factor(factor, only, generators)?);
        }
        let roots = unknowns.iter().filter_map(|&at| Some((at, generators.radicand(at)?)));
        if let Some((at, (degree, value))) = roots.max_by_key(|root| kernel(root.0).size()) {
            self.is_loose = true;
            return self.candidates(
                &generators
                    .write_poly(&factor.resultant(&(Poly::power_of(at, degree) * &value.denom - &value.numer), at)),
            );
        }
        if unknowns.iter().all(|&at| circular_argument(kernel(at)).is_some()) {
            return self.circular(&expr);
        }
        let exponential = trigonometric::hyperbolic_as_exponential(&expr);
        if exponential != expr {
            return self.candidates(&exponential);
        }
        if unknowns.iter().all(|&at| kernel(at).has_head(sym::Ln)) {
            return self.logarithmic(factor, &unknowns, generators);
        }
        self.two_powers(&expr)
    }

    /// The candidates for a function of `x` to take any of these values.
    fn invert(&mut self, kernel: &Expr, mut values: Vec<Expr>) -> Option<Vec<Expr>> {
        use sym::*;
        let (head, items) = kernel.parts()?;
        if values.iter().any(polynomial::is_real) && !matches!(head, Sqrt) {
            values.retain(|value| !value.variables().is_empty() || polynomial::is_real(value));
        }
        let is_exponential = head == Exp || (head == Power && !items[0].contains(&self.x));
        values.retain(|value| !is_exponential || !value.is_zero());
        let mut equations = Vec::new();
        for value in values {
            let turns = |angles: Vec<Expr>, period: Expr| {
                let slope = linear(&items[0], &self.x).and_then(|[slope, _]| slope.rational());
                let count = slope
                    .zip(self.frequency.as_ref())
                    .map_or(1, |(slope, frequency)| (slope / frequency).abs().floor().saturated());
                effort::spend(count as usize * 1000);
                (0..count)
                    .flat_map(|turn| {
                        angles.iter().map(|angle| recognised(angle.clone()) + &period * turn).collect::<Vec<_>>()
                    })
                    .collect()
            };
            let (inner, images) = match (head, &items[..]) {
                (Exp, [u]) => (u, vec![value.then(Ln)]),
                (Power, [base, u]) if is_exponential => {
                    (u, vec![simplify::normal(&(logarithm(&value) / base.then(Ln)))])
                }
                (Power, [u, exponent]) if !exponent.contains(&self.x) => (u, vec![value.pow(Expr::ONE / exponent)]),
                (Sqrt, [u]) => (u, vec![value.pow(2i64)]),
                (Ln, [u]) => (u, vec![value.then(Exp)]),
                (Sin, [u]) => (u, turns(vec![value.then(ArcSin), Expr::PI - value.then(ArcSin)], Expr::PI * 2)),
                (Cos, [u]) => (u, turns(vec![value.then(ArcCos), -value.then(ArcCos)], Expr::PI * 2)),
                (Tan, [u]) => (u, turns(vec![value.then(ArcTan)], Expr::PI)),
                (Cosh, [u]) => (u, vec![value.then(ArcCosh), -value.then(ArcCosh)]),
                (LambertW, [u]) => (u, vec![&value * value.then(Exp)]),
                (_, [u]) => {
                    let pairs = [
                        (Sinh, ArcSinh),
                        (Tanh, ArcTanh),
                        (ArcSin, Sin),
                        (ArcCos, Cos),
                        (ArcTan, Tan),
                        (ArcSinh, Sinh),
                        (ArcCosh, Cosh),
                        (ArcTanh, Tanh),
                    ];
                    (u, vec![value.then(pairs.into_iter().find(|pair| pair.0 == head)?.1)])
                }
                _ => return None,
            };
            self.is_loose |= !is_exponential && !matches!(head, Sin | Cos | Tan | Sinh | Cosh | Tanh);
            equations.extend(images.into_iter().filter(tidy::is_ordinary).map(|image| inner - image));
        }
        self.all(equations)
    }

    /// In one sine or cosine if that can be done, and otherwise in the tangent of the half angle.
    fn circular(&mut self, expr: &Expr) -> Option<Vec<Expr>> {
        let expanded = trigonometric::expand(expr);
        let mut angles = Vec::new();
        expanded.for_each(&mut |part| angles.extend(circular_argument(part).filter(|angle| angle.contains(&self.x))));
        let angle = angles.first().filter(|first| angles.iter().all(|angle| angle == *first))?;
        let (sine, cosine) = (Expr::call(sym::Sin, [angle.clone()]), Expr::call(sym::Cos, [angle.clone()]));
        for keeps_sine in [true, false] {
            let mut generators = Generators::canonical(&[], std::slice::from_ref(&expanded));
            let fraction = generators.read(&expanded)?;
            trigonometric::relate_squares(&mut generators, keeps_sine);
            let numer = generators.reduce(&fraction).filter(|fraction| !fraction.is_zero())?.numer;
            if numer.factors().powers.iter().all(|(factor, _)| generators.holding(factor, &self.x).len() < 2) {
                return self.candidates(&generators.write_poly(&numer));
            }
        }
        let t = Expr::named("$t");
        let halves = |part: &Expr| {
            (*part == sine).then(|| &t * 2).or_else(|| (*part == cosine).then(|| Expr::ONE - t.pow(2i64)))
        };
        let rational = functions::replace(&expanded, &|part| Some(halves(part)? / (t.pow(2i64) + 1)));
        let mut generators = Generators::canonical(&[], std::slice::from_ref(&rational));
        let numer = generators.read_reduced(&rational)?.numer;
        let is_pole = |root: &Expr| numeric::vanishes(&(root.pow(2i64) + 1)) == Some(true);
        let mut roots = polynomial::roots_of(&generators.write_poly(&numer), &t)?;
        roots.retain(|root| !is_pole(root));
        let mut images: Vec<_> = roots.iter().map(|root| recognised(root.then(sym::ArcTan) * 2)).collect();
        images.push(Expr::PI);
        let repeats = linear(angle, &self.x)
            .and_then(|[slope, _]| Some((slope.rational()? / self.frequency.as_ref()?).abs().floor().saturated()));
        self.all(
            (0..repeats.unwrap_or(1))
                .flat_map(|turn| images.iter().map(move |image| angle - image - Expr::PI * (2 * turn))),
        )
    }

    /// A sum of logarithms with rational weights becomes a product.
    fn logarithmic(&mut self, factor: &Poly, unknowns: &[usize], generators: &Generators) -> Option<Vec<Expr>> {
        let scale = factor.coefficient(unknowns[0], 1);
        let (mut product, mut rest) =
            (Expr::ONE, Fraction::new(factor, Some(&scale).filter(|scale| !scale.is_zero())?));
        let weights: Vec<_> = unknowns
            .iter()
            .map(|&at| Fraction::new(&factor.coefficient(at, 1), &scale).constant())
            .collect::<Option<_>>()?;
        let unit = weights.iter().fold(Rational::ZERO, |common, weight| trigonometric::common_measure(&common, weight));
        for (&at, weight) in unknowns.iter().zip(weights) {
            product = product * generators.exprs()[at].as_call()?.get(0)?.pow(&weight / &unit);
            rest = rest - Fraction::from(Poly::power_of(at, 1).scaled(&weight));
        }
        self.is_loose = true;
        let constant =
            Some(generators.write(&(-rest / Fraction::from(unit)))).filter(|constant| !constant.contains(&self.x))?;
        self.candidates(&(product - constant.then(sym::Exp)))
    }

    /// Two terms that are products of exponentials have equal logarithms. With a factor `x`, Lambert's function helps.
    fn two_powers(&mut self, expr: &Expr) -> Option<Vec<Expr>> {
        let mut groups: Vec<(Expr, Expr)> = Vec::new();
        for term in tidy::terms(expr) {
            let (constant, varying) = separate(&term, &self.x);
            match groups.iter_mut().find(|group| group.1 == varying) {
                Some(group) => group.0 = &group.0 + constant,
                None => groups.push((constant, varying)),
            }
        }
        let [(a, first), (b, second)] = &groups[..] else { return None };
        let (mut exponent, mut power_of_x, mut value) = (Expr::ZERO, Expr::ZERO, -b / a);
        for factor in Product::of(&(first / second)).into_parts().1 {
            match factor.base.arguments(sym::Exp) {
                Some([inner]) => exponent = exponent + inner * factor.signed_exponent(),
                None if factor.base == self.x => power_of_x = power_of_x + factor.signed_exponent(),
                None if !factor.base.contains(&self.x) => {
                    exponent = exponent + factor.base.then(sym::Ln) * factor.signed_exponent()
                }
                None => return None,
            }
        }
        if power_of_x.is_zero() {
            return self.candidates(&(exponent - value.then(sym::Ln)));
        }
        let [mut slope, offset] = linear(&exponent, &self.x).filter(|_| matches!(power_of_x.small(), Some(1 | -1)))?;
        (slope, value) = (slope * &power_of_x, (value / offset.then(sym::Exp)).pow(power_of_x));
        // Below zero there may be a second real branch.
        let argument = Some(value * &slope).filter(|argument| numeric::sign(argument) == Some(1))?;
        Some(vec![argument.then(sym::LambertW) / slope])
    }
}

/// The factors of a product that are free of `x`, and the others.
pub fn separate(term: &Expr, x: &Expr) -> (Expr, Expr) {
    let (coefficient, factors) = Product::of(term).into_parts();
    let (varying, constant) =
        factors.into_iter().partition(|factor| factor.base.contains(x) || factor.exponent.contains(x));
    let (constant, varying) =
        (Product::from_parts(coefficient, constant).finish(), Product::from_parts(Expr::ONE, varying).finish());
    if constant.contains(x) { (Expr::ONE, term.clone()) } else { (constant, varying) }
}

pub fn is_finite(value: &Expr) -> bool {
    !value.any(&mut |part| part.is(sym::Infinity) || part.is(sym::Undefined))
}

/// Whether the values make the expression zero. With parameters, for some of their values. `None` if that is unknown.
fn satisfies(expr: &Expr, values: &[(Symbol, Expr)]) -> Option<bool> {
    let at = |expr: &Expr| {
        functions::replace(expr, &|part| values.iter().find(|value| part.is(value.0)).map(|value| value.1.clone()))
    };
    let is_pole = |part: &Expr| match part.parts() {
        Some((sym::Divide, items)) if items.len() == 2 => zero::is_zero(&at(&items[1])) == Some(true),
        Some((sym::Power, items)) if items.len() == 2 && numeric::sign(&items[1]) == Some(-1) => {
            zero::is_zero(&at(&items[0])) == Some(true)
        }
        Some((sym::Tan, items)) if items.len() == 1 => zero::is_zero(&at(&items[0]).then(sym::Cos)) == Some(true),
        Some((sym::Ln, items)) if items.len() == 1 => zero::is_zero(&at(&items[0])) == Some(true),
        _ => false,
    };
    let residue = at(expr);
    if !is_finite(&residue) || expr.any(&mut |part| is_pole(part)) {
        return Some(false);
    }
    if residue.variables().is_empty() && context::get().will_round {
        let size: Expr = tidy::terms(expr).iter().map(|term| at(term).then(sym::Abs)).sum();
        let slack = (size + Expr::Int(10).pow(-20i64)) / Expr::Int(10).pow(context::digits() as i64 + 5);
        return Some(order::sign(&(slack - Expr::call(sym::Abs, [residue])))? > 0);
    }
    match residue.variables().is_empty() {
        true => zero::is_zero(&residue),
        false => (0..12)
            .any(|point| numeric::vanishes(&zero::at_sample_point(&residue, point)) == Some(true))
            .then_some(true),
    }
}

/// The distinct solutions of `expr == 0`. `None` if they cannot all be found, or fill a range.
pub fn solve(expr: &Expr, variable: Symbol) -> Option<Vec<Expr>> {
    let x = Expr::from(variable);
    let frequency = base_frequency(expr, &x).and_then(|frequency| frequency.rational());
    let mut solver = Solver { x: x.clone(), frequency, is_loose: false, depth: 0 };
    let mut solutions: Vec<Expr> = Vec::new();
    for candidate in solver.candidates(expr)? {
        let is_new = !solutions.iter().any(|known| zero::is_zero(&(known - &candidate)) == Some(true));
        let verdict = || {
            satisfies(expr, &[(variable, candidate.clone())])
                .or((!solver.is_loose).then(|| !is_spurious_half_turn(expr, variable, &candidate)))
        };
        if is_new && is_finite(&candidate) && verdict()? {
            solutions.push(candidate);
        }
    }
    let is_transcendental = expr.any(&mut |part| {
        let is_algebraic =
            |head| matches!(head, sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::Sqrt | sym::Complex);
        part.arguments(sym::Power).map_or_else(
            || part.head().is_some_and(|head| !is_algebraic(head)) && part.contains(&x),
            |[_, exponent]| exponent.contains(&x),
        )
    });
    if is_transcendental && solutions.iter().any(polynomial::is_real) {
        solutions.retain(|solution| !solution.variables().is_empty() || polynomial::is_real(solution));
    }
    if let Some(period) = solver
        .frequency
        .map(|frequency| Expr::PI * 2 / Expr::from(frequency))
        .filter(|period| is_periodic(expr, variable, period))
    {
        let mut kept: Vec<Expr> = Vec::new();
        for solution in solutions {
            if !kept.iter().any(|known| ((known - &solution) / &period).is_integer()) {
                kept.push(solution);
            }
        }
        solutions = kept;
    }
    polynomial::sort(&mut solutions);
    // If those of one period fail, the next period may still have some.
    let is_exhaustive =
        || base_frequency(expr, &x).is_some_and(|frequency| is_periodic(expr, variable, &(Expr::PI * 2 / frequency)));
    (!solutions.is_empty() || !has_wave(expr, &x) || is_exhaustive()).then_some(solutions)
}

/// The half angle's tangent misses one angle, which is always offered.
/// With parameters it is false unless it is shown true.
fn is_spurious_half_turn(expr: &Expr, variable: Symbol, candidate: &Expr) -> bool {
    trigonometric::occurs_in(expr) && zero::is_zero(&substitute(expr, variable, candidate)) == Some(false)
}

pub fn is_periodic(expr: &Expr, variable: Symbol, period: &Expr) -> bool {
    zero::is_zero(&(substitute(expr, variable, &(Expr::from(variable) + period)) - expr)) == Some(true)
}
