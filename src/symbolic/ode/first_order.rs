//! Nonlinear equations of first order: Bernoulli's, separable, homogeneous and exact ones.

use super::{Solver, exponential, x, y};
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::bridge::Generators;
use crate::symbolic::derivative::derivative;
use crate::symbolic::shape;
use crate::symbolic::shape::separate;
use crate::symbolic::simplify::{self, normal};
use crate::symbolic::solve;
use crate::symbolic::zero;
use crate::tidy;
use crate::tidy::functions::{self, substitute};

impl Solver<'_> {
    fn partial(&self, expr: &Expr, variable: Symbol) -> Expr {
        derivative(expr, variable, self.knowledge)
    }

    /// `y' == p*y+q*y^n` is linear in `y^(1-n)`.
    fn bernoulli(&self, slope: &Expr) -> Option<Vec<Expr>> {
        let (unknown, mut linear, mut other) = (Expr::from(y(0)), Expr::ZERO, None::<(Expr, Expr)>);
        for term in tidy::terms(&simplify::expand(slope)) {
            let (weight, shape) = separate(&term, &unknown);
            let [factor] = &tidy::Product::of(&shape).into_parts().1[..] else {
                return None;
            };
            match (
                Some(factor.signed_exponent())
                    .filter(|power| factor.base == unknown && power.rational().is_some())?,
                other.take(),
            ) {
                (power, known) if power.is_one() => (linear, other) = (linear + weight, known),
                (power, known) => {
                    other = Some((
                        known.map_or(Some(Expr::ZERO), |known| {
                            (known.1 == power).then_some(known.0)
                        })? + weight,
                        power,
                    ))
                }
            }
        }
        let (weight, power) = other?;
        let degree = Expr::ONE - power;
        let transformed =
            self.linear(&(Expr::from(y(1)) - (linear * unknown + weight) * &degree))?;
        let root = transformed.pow(Expr::ONE / &degree);
        let root = if degree.rational()?.sign() < 0 {
            Expr::ONE / transformed.pow(Expr::Int(-1) / &degree)
        } else {
            root
        };
        Some(if degree.integer().is_some_and(|n| n.is_even()) {
            vec![-&root, root]
        } else {
            vec![root]
        })
    }

    /// A function of `x` and `y` that is constant along solutions of `y' == f(x)*g(y)`.
    fn separable(&self, slope: &Expr) -> Option<Expr> {
        let mut generators = Generators::canonical(&[], std::slice::from_ref(slope));
        let fraction = generators.read(slope)?;
        let split = |part: &Expr| {
            let [inner] = part.arguments(sym::Exp)?;
            Some(
                tidy::terms(&inner)
                    .iter()
                    .map(|term| term.then(sym::Exp))
                    .product(),
            )
        };
        let (outside, inside) = separate(
            &functions::replace(&generators.write_factored(&fraction), &split),
            &y(0).into(),
        );
        (!inside.contains(&x().into())).then(|| {
            Some(self.integral(&(Expr::ONE / inside), y(0))? - self.integral(&outside, x())?)
        })?
    }

    /// Where the slope depends on `y/x` alone, or on `a*x+y` alone, that is a separable unknown.
    fn by_substitution(&self, slope: &Expr) -> Option<Expr> {
        let (variable, unknown) = (Expr::from(x()), Expr::from(y(0)));
        let in_ratio = substitute(slope, x(), &Expr::ONE);
        let doubled = substitute(
            &substitute(slope, x(), &(&variable * 2)),
            y(0),
            &(&unknown * 2),
        );
        if zero::is_zero(&(doubled - slope))? {
            return Some(substitute(
                &self.separable(&((in_ratio - &unknown) / &variable))?,
                y(0),
                &(unknown / variable),
            ));
        }
        let tilt = Some(normal(
            &(self.partial(slope, x()) / self.partial(slope, y(0))),
        ))
        .filter(|tilt| !tilt.contains(&variable) && !tilt.contains(&unknown))?;
        Some(substitute(
            &self.separable(&(substitute(slope, x(), &Expr::ZERO) + &tilt))?,
            y(0),
            &(tilt * variable + unknown),
        ))
    }

    /// The potential of `m+n*y'`, perhaps after multiplying by a function of one variable.
    fn exact(&self, m: &Expr, n: &Expr) -> Option<Expr> {
        let twist = normal(&(self.partial(m, y(0)) - self.partial(n, x())));
        let factor = |rate: Expr, own: Symbol, other: Symbol| {
            self.integrating_factor(
                &Some(simplify::simplify(&rate)).filter(|rate| !rate.contains(&other.into()))?,
                own,
            )
        };
        let factor = if zero::is_zero(&twist)? {
            Expr::ONE
        } else {
            factor(&twist / n, x(), y(0)).or_else(|| factor(-&twist / m, y(0), x()))?
        };
        let along = self.integral(&(m * &factor), x())?;
        let rest = Some(simplify::simplify(
            &(n * factor - self.partial(&along, y(0))),
        ))
        .filter(|rest| !rest.contains(&x().into()))?;
        Some(along + self.integral(&rest, y(0))?)
    }

    /// Solves `potential == C` for `y`, if that gives short formulas.
    fn explicit(&self, potential: &Expr) -> Option<Vec<Expr>> {
        let (unknown, constant) = (Expr::from(y(0)), &self.constants[0]);
        let mut with_unknown = tidy::terms(potential)
            .into_iter()
            .filter(|term| term.contains(&unknown));
        let weight = separate(&with_unknown.clone().next()?, &unknown).0;
        let are_logarithms = with_unknown.all(|term| separate(&term, &unknown).1.has_head(sym::Ln));
        let equation = if are_logarithms {
            exponential(&simplify::expand(&(potential / weight))) - constant
        } else {
            potential - constant
        };
        let has_waves = equation.any(&mut |part| {
            (part.has_head(sym::Sin) || part.has_head(sym::Cos)) && part.contains(&unknown)
        });
        solve::solve(&equation, y(0)).filter(|found| !has_waves && matches!(found.len(), 1 | 2))
    }

    pub(super) fn first_order(
        &self,
        equation: &Expr,
        holds: &dyn Fn(&Expr) -> bool,
    ) -> Option<Expr> {
        let [n, m] = shape::linear(equation, &y(1).into())
            .filter(|[n, _]| self.constants.len() == 1 && !n.is_zero())?;
        let slope = -&m / &n;
        let given = |mut found: Vec<Expr>| {
            found.iter().all(holds).then(|| {
                if found.len() == 1 {
                    found.remove(0)
                } else {
                    found.into()
                }
            })
        };
        self.bernoulli(&slope).and_then(given).or_else(|| {
            let is_constant = |potential: &Expr| {
                zero::is_zero(
                    &(self.partial(potential, x()) + self.partial(potential, y(0)) * &slope),
                ) == Some(true)
            };
            let potential = self
                .separable(&slope)
                .filter(is_constant)
                .or_else(|| self.exact(&m, &n).filter(is_constant))
                .or_else(|| self.by_substitution(&slope).filter(is_constant))?;
            self.explicit(&potential).and_then(given).or_else(|| {
                Some(Expr::call(
                    sym::Equation,
                    [potential, self.constants[0].clone()],
                ))
            })
        })
    }
}
