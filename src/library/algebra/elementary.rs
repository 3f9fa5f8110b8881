//! The elementary functions, and complex numbers.

use super::matrices::Matrix;
use crate::library::prelude::*;
use crate::number::context;
use crate::tidy::complex;
use crate::tidy::{functions, numeric};

/// A function's exact value. On a list it works item by item.
pub fn value(ev: &mut Evaluator, head: Symbol, x: Expr) -> Result<Option<Expr>> {
    if x.is_list() {
        let has_matrix_twin = matches!(head, sym::Exp | sym::Sqrt | sym::Ln | sym::Sin | sym::Cos);
        if has_matrix_twin && Matrix::from_expr(&x).is_some_and(|matrix| matrix.is_square()) {
            ev.note(format!("{head} works on a matrix entry by entry. MatrixExp(A) and A^(1/2) take it as a whole."));
        }
        return x
            .try_map(|item| ev.call(head, std::slice::from_ref(item)))
            .map(Some);
    }
    if let Some(value) = numeric::quick_function(head, &x) {
        return Ok(Some(value));
    }
    let is_stepwise = || {
        crate::symbolic::functions::find(head, 1).is_some_and(|function| function.is_piecewise())
    };
    if context::is_numeric() && x.is_decimal() && !x.is_zero() && !is_stepwise() {
        return Ok(None);
    }
    let takes_part = matches!(
        head,
        sym::Abs | sym::Re | sym::Im | sym::Conjugate | sym::Arg
    );
    if takes_part
        && ev
            .assumptions
            .unknowns
            .iter()
            .any(|&name| x.contains(&name.into()))
    {
        return Ok(None);
    }
    Ok(functions::apply_given(head, &[x], ev.assumptions.facts()))
}

fn reciprocal(ev: &mut Evaluator, head: Symbol, x: Expr) -> Result<Expr> {
    let value = ev.call(head, &[x])?;
    super::arithmetic::operate(ev, sym::Divide, &Expr::ONE, &value)
}

functions! { "Elementary functions", ev;
    /// The principal square root. Square factors of a rational number come out.
    /// {Sqrt(12), Sqrt(-4)} ==> {2*Sqrt(3),Complex(0,2)}
    rule Sqrt(x: Expr) { value(ev, sym::Sqrt, x)? }

    /// The exponential function.
    /// Exp(I*Pi) ==> -1
    rule Exp(x: Expr) { value(ev, sym::Exp, x)? }

    /// The natural logarithm.
    /// Ln(Exp(2)) ==> 2
    rule Ln(x: Expr) { value(ev, sym::Ln, x)? }

    /// The sine of an angle in radians.
    /// Sin(Pi/6) ==> 1/2
    rule Sin(x: Expr) { value(ev, sym::Sin, x)? }

    /// The cosine of an angle in radians.
    /// Cos(Pi) ==> -1
    rule Cos(x: Expr) { value(ev, sym::Cos, x)? }

    /// The tangent of an angle in radians.
    /// Tan(Pi/3) ==> Sqrt(3)
    rule Tan(x: Expr) { value(ev, sym::Tan, x)? }

    /// The secant.
    /// Sec(x) ==> 1/Cos(x)
    rule Sec(x: Expr) { reciprocal(ev, sym::Cos, x)? }

    /// The cosecant.
    /// Csc(Pi/6) ==> 2
    rule Csc(x: Expr) { reciprocal(ev, sym::Sin, x)? }

    /// The cotangent.
    /// Cot(Pi/4) ==> 1
    rule Cot(x: Expr) { reciprocal(ev, sym::Tan, x)? }

    /// The inverse sine.
    /// ArcSin(1/2) ==> Pi/6
    rule ArcSin(x: Expr) { value(ev, sym::ArcSin, x)? }

    /// The inverse cosine.
    /// ArcCos(0) ==> Pi/2
    rule ArcCos(x: Expr) { value(ev, sym::ArcCos, x)? }

    /// The inverse tangent.
    /// ArcTan(1) ==> Pi/4
    rule ArcTan(x: Expr) { value(ev, sym::ArcTan, x)? }

    /// The angle of the point with these coordinates, above `-Pi` and up to `Pi`.
    /// ArcTan(1, -1) ==> (3*Pi)/4
    rule ArcTan(y: Expr, x: Expr) { crate::tidy::functions::apply(Symbol::new("ArcTan"), &[y, x]) }

    /// `ArcTan(1/x)`, and `Pi/2` at 0.
    /// ArcCot(1) ==> Pi/4
    exact ArcCot(x: Expr) { if x.is_zero() { Expr::from(sym::Pi) / Expr::Int(2) } else { (Expr::ONE / x).then(sym::ArcTan) } }

    /// `ArcCos(1/x)`.
    /// ArcSec(2) ==> Pi/3
    exact ArcSec(x: Expr) { (Expr::ONE / x).then(sym::ArcCos) }

    /// `ArcSin(1/x)`.
    /// ArcCsc(2) ==> Pi/6
    exact ArcCsc(x: Expr) { (Expr::ONE / x).then(sym::ArcSin) }

    /// The logarithm to a base.
    /// {Log(81, 3), Log(x, 2)} ==> {4,Ln(x)/Ln(2)}
    exact Log(x: Expr, base: Expr) {
        let quotient = x.then(sym::Ln) / base.then(sym::Ln);
        let exact = crate::symbolic::simplify::logarithms::expand(&(&quotient).into()).normal();
        if exact.is_number() && x.rational().is_some() && base.rational().is_some() { Expr::from(&exact) } else { quotient }
    }

    /// The real root of degree `n`.
    /// Surd(-27/8, 3) ==> (-3)/2
    rule Surd(x: Expr, n: Expr) {
        if n.integer().is_some_and(|n| n.is_even()) && crate::tidy::numeric::sign(&x) == Some(-1) {
            return Err(wrong(1, "positive or zero, to have a real root of even degree"));
        }
        crate::tidy::functions::apply(Symbol::new("Surd"), &[x, n]) }

    /// The hyperbolic sine.
    /// Sinh(-x) ==> -Sinh(x)
    rule Sinh(x: Expr) { value(ev, sym::Sinh, x)? }

    /// The hyperbolic cosine.
    /// Cosh(0) ==> 1
    rule Cosh(x: Expr) { value(ev, sym::Cosh, x)? }

    /// The hyperbolic tangent.
    /// Tanh(Infinity) ==> 1
    rule Tanh(x: Expr) { value(ev, sym::Tanh, x)? }

    /// The hyperbolic secant.
    /// Sech(x) ==> 1/Cosh(x)
    rule Sech(x: Expr) { reciprocal(ev, sym::Cosh, x)? }

    /// The hyperbolic cosecant.
    /// Csch(x) ==> 1/Sinh(x)
    rule Csch(x: Expr) { reciprocal(ev, sym::Sinh, x)? }

    /// The hyperbolic cotangent.
    /// Coth(x) ==> 1/Tanh(x)
    rule Coth(x: Expr) { reciprocal(ev, sym::Tanh, x)? }

    /// The inverse hyperbolic sine.
    /// N(ArcSinh(1)) ==> 0.881373587
    rule ArcSinh(x: Expr) { value(ev, sym::ArcSinh, x)? }

    /// The inverse hyperbolic cosine.
    /// ArcCosh(1) ==> 0
    rule ArcCosh(x: Expr) { value(ev, sym::ArcCosh, x)? }

    /// The inverse hyperbolic tangent.
    /// ArcTanh(0) ==> 0
    rule ArcTanh(x: Expr) { value(ev, sym::ArcTanh, x)? }

    /// The absolute value.
    /// {Abs(-3), Abs(3+4*I)} ==> {3,5}
    rule Abs(x: Expr) { value(ev, sym::Abs, x)? }

    /// The absolute value of a complex number.
    /// Magnitude(3+4*I) ==> 5
    rule Magnitude(z: Expr) { ev.call(sym::Abs, &[z])? }

    /// -1, 0 or 1, by the sign of a real number.
    /// Sign(3-Pi) ==> -1
    rule Sign(x: Expr) { value(ev, sym::Sign, x)? }

    /// The greatest integer that is at most the argument.
    /// Floor(-Pi) ==> -4
    rule Floor(x: Expr) { value(ev, sym::Floor, x)? }

    /// The least integer that is at least the argument.
    /// Ceil(7/2) ==> 4
    rule Ceil(x: Expr) { value(ev, sym::Ceil, x)? }

    /// The nearest integer. A half goes up.
    /// Round(2.5) ==> 3
    rule Round(x: Expr) { value(ev, sym::Round, x)? }

    /// A complex number. `I` is `Complex(0,1)`.
    /// (1+I)^2 ==> Complex(0,2)
    rule Complex(re: Expr, im: Expr) { complex(re, im) }

    /// The real part. Plain unknowns count as real.
    /// Re(3-4*I) ==> 3
    rule Re(z: Expr) { value(ev, sym::Re, z)? }

    /// The imaginary part. Plain unknowns count as real.
    /// Im(x+2*I) ==> 2
    rule Im(z: Expr) { value(ev, sym::Im, z)? }

    /// The complex conjugate. Plain unknowns count as real.
    /// Conjugate(3-4*I) ==> Complex(3,4)
    rule Conjugate(z: Expr) { value(ev, sym::Conjugate, z)? }

    /// The angle of a complex number, above `-Pi` and up to `Pi`.
    /// Arg(1+I) ==> Pi/4
    rule Arg(z: Expr) { value(ev, sym::Arg, z)? }

    /// Whether it is a complex number, or a real constant.
    /// {IsComplex(2+I), IsComplex(x)} ==> {True,False}
    fn IsComplex(z: Expr) { z.has_head(sym::Complex) || numeric::is_real_constant(&z) }
}
