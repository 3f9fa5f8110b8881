//! The angle of a point, and the real root.

use super::*;

pub(super) const ALL: &[&Function] = &[&ANGLE, &SURD];

static ANGLE: Function = Function {
    name: "ArcTan",
    parameters: &["z", "x"],
    code: ["atan2", "atan2", "np.arctan2"],
    exact: |arguments, facts| ARG.exact_value(&[&arguments[1] + &arguments[0] * Term::i()], facts),
    definition: Some("Im(Ln(x+I*z))"),
    derivatives: &[("z", "x/(x^2+z^2)"), ("x", "-z/(x^2+z^2)")],
    bounds: ["-Pi", "Pi"],
    smoothness: Smoothness::Nowhere,
    ball: |arguments| (&arguments[1] + arguments[0].times_i()).arg().into(),
    ..PLAIN
};

fn exact_surd(z: &Term, degree: &Term, facts: &Facts) -> Option<Term> {
    match facts.sign(z)? {
        -1 if degree.integer()?.is_even() => Some(Term::undefined()),
        -1 => Some(-(-z).pow(degree.recip())),
        _ => Some(z.pow(degree.recip())),
    }
}

static SURD: Function = Function {
    name: "Surd",
    parameters: &["z", "n"],
    exact: |arguments, facts| exact_surd(&arguments[0], &arguments[1], facts),
    definition: Some("Sign(z)*Abs(z)^(1/n)"),
    derivatives: &[("z", "Surd(z,n)/(n*z)")],
    antiderivative: Some("n*z*Surd(z,n)/(n+1)"),
    smoothness: Smoothness::Corners("z"),
    ball: |arguments| {
        let (z, degree) = (&arguments[0], &arguments[1]);
        let is_odd = crate::numeric::special::exact_integer(degree).is_some_and(|n| !n.is_even());
        match z.re.sign() {
            Some(sign) if z.is_real() && (sign >= 0 || is_odd) => {
                (z * sign).pow(&degree.recip()) * sign
            }
            _ => ComplexBall::unknown(z.bits()),
        }
    },
    ..PLAIN
};
