//! The table of integrals that a student has, each with a linear inner function.

use super::{Step, Teacher};
use crate::symbolic::functions::{ARC_SIN, ARC_TAN, LN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::term::{Factor, Term, formula};

const TABLE: [(&str, &str); 16] = [
    ("Exp(u)", "Exp(u)"),
    ("Sin(u)", "-Cos(u)"),
    ("Cos(u)", "Sin(u)"),
    ("Tan(u)", "-Ln(Cos(u))"),
    ("1/Tan(u)", "Ln(Sin(u))"),
    ("1/Cos(u)^2", "Tan(u)"),
    ("1/Sin(u)^2", "-1/Tan(u)"),
    ("1/Cos(u)", "Ln(1/Cos(u)+Tan(u))"),
    ("1/Sin(u)", "Ln(Tan(u/2))"),
    ("Sinh(u)", "Cosh(u)"),
    ("Cosh(u)", "Sinh(u)"),
    ("Tanh(u)", "Ln(Cosh(u))"),
    ("1/Tanh(u)", "Ln(Sinh(u))"),
    ("1/Cosh(u)^2", "Tanh(u)"),
    ("1/Sinh(u)^2", "-1/Tanh(u)"),
    ("1/Cosh(u)", "ArcTan(Sinh(u))"),
];

/// The quadratic `scale*(shifted^2+level)`.
pub(super) struct Square {
    pub scale: Term,
    pub shifted: Term,
    pub level: Term,
}

impl Teacher<'_> {
    pub(super) fn completed_square(&self, quadratic: &Term) -> Option<Square> {
        let [c, b, a] = &quadratic.coefficients_in(self.x)?[..] else {
            return None;
        };
        let shift = b / (a * 2);
        Some(Square {
            scale: a.clone(),
            level: (c / a - shift.square()).normal(),
            shifted: self.x + shift,
        })
    }

    /// For one over a quadratic, or over its root.
    fn of_quadratic(&self, Factor { base, exponent }: &Factor) -> Option<Step> {
        let Square {
            scale,
            shifted,
            level,
        } = self.completed_square(base)?;
        let positive_root = |square: &Term| self.cx.facts.refine(&square.sqrt());
        let (kind, value) = if exponent.small() == Some(-1) {
            let sign = self.cx.sign(&level).filter(|sign| *sign != 0)?;
            let root = either_root(&(&level * sign));
            match sign {
                1 => (
                    "an inverse tangent",
                    (&shifted / &root).then(&ARC_TAN) / (root * &scale),
                ),
                _ => (
                    "two logarithms",
                    ((&shifted - &root).then(&LN) - (&shifted + &root).then(&LN))
                        / (root * &scale * 2),
                ),
            }
        } else if *exponent == Term::fraction(-1, 2) {
            match (self.cx.sign(&scale)?, self.cx.sign(&level)?) {
                (-1, -1) => (
                    "an inverse sine",
                    (&shifted / positive_root(&-&level)).then(&ARC_SIN) / positive_root(&-&scale),
                ),
                (1, 1 | -1) => (
                    "a logarithm",
                    (&shifted * positive_root(&scale) + base.sqrt()).then(&LN)
                        / positive_root(&scale),
                ),
                _ => return None,
            }
        } else {
            return None;
        };
        let reason = if shifted == *self.x {
            format!("A standard integral, which gives {kind}")
        } else {
            format!(
                "Complete the square, with {}: the standard integral gives {kind}",
                self.show(&(shifted.square() + level))
            )
        };
        Some(Step::new(reason, value))
    }

    /// For an integrand without a constant factor.
    pub(super) fn by_table(&self, f: &Term) -> Option<Step> {
        let power @ Factor { base, exponent } = &f.as_power();
        let with_inner = |name: &str, inner: &Term, value: Term| {
            let [slope, _] = inner.linear_in(self.x)?;
            let reason = if inner == self.x {
                name.into()
            } else {
                format!(
                    "{name}, with the linear inner function {}",
                    self.show(inner)
                )
            };
            Some(Step::new(reason, value / slope))
        };
        if let Some((_, [inner])) = base.call() {
            let at = |text| formula(text).substitute(&formula("u"), inner);
            let (entry, value) = TABLE.into_iter().find(|(entry, _)| at(entry) == *f)?;
            return with_inner(
                &format!("The integral of {}", entry.trim_end_matches("(u)")),
                inner,
                at(value),
            );
        }
        match (base.has(self.x), exponent.has(self.x)) {
            (false, true) => with_inner(
                "The integral of an exponential",
                exponent,
                f / base.then(&LN),
            ),
            (true, false) if exponent.small() == Some(-1) => with_inner(
                "The integral of a reciprocal is a logarithm",
                base,
                base.then(&LN),
            ),
            (true, false) => {
                with_inner("Power rule", base, base.pow(exponent + 1) / (exponent + 1))
            }
            _ => None,
        }
        .or_else(|| self.of_quadratic(power))
    }
}
