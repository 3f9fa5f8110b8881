//! `N`, the working precision, and the primitives that work on plain numbers.

use crate::expr::PlainDecimal;
use crate::library::compile::numerical::{function_in_machine_floats, numerical_value};
use crate::library::prelude::*;
use crate::number::context::{self, Context, MAX_DIGITS};
use crate::number::{Ball, Decimal};
use crate::tidy::{functions, scalar};

pub struct Digits(pub u64);

parameters! {
    Digits, "a number of digits from 1 to 10000000",
        |value| value.small().map(|n| n as u64).filter(|n| (1..=MAX_DIGITS).contains(n)).map(Digits);
}

/// `N(value)`.
pub fn approximate(ev: &mut Evaluator, value: Expr) -> Result<Expr> {
    ev.numerically(context::digits(), |_| Ok(value))
}

fn primitive(ev: &mut Evaluator, head: Symbol, x: Scalar) -> Result<Expr> {
    match function_in_machine_floats(ev, head, &x) {
        Some(value) => Ok(value),
        None => approximate(ev, x.then(head)),
    }
}

functions! { "Numerical values", ev;
    /// The value with its constants as decimals. All the significant digits are right, also where terms cancel.
    /// {N(Pi, 20), N(x+1/4)} ==> {3.1415926535897932385,x+0.25}
    fn N(expr: Code, digits: Option<Digits>) {
        numerical_value(ev, &expr, digits.map_or_else(context::digits, |digits| digits.0))?
    }

    /// Evaluates an expression as if outside `N`.
    /// N(NonN(Type(1/3))) ==> "/"
    fn NonN(expr: Code) { context::exactly(|| ev.eval(&expr))? }

    /// Whether the code runs inside `N`.
    /// N(InNumericMode()) ==> True
    fn InNumericMode() { context::is_numeric() }

    /// Sets the working precision, in significant digits. It starts at 10.
    /// [ Builtin'Precision'Set(4); 1/3.0; ] ==> 0.3333
    fn "Builtin'Precision'Set"(digits: Digits) { context::set(Context { digits: digits.0, ..context::get() }) }

    /// The working precision.
    /// Builtin'Precision'Get() ==> 10
    fn "Builtin'Precision'Get"() { context::digits() as i64 }

    /// Rounds the decimals in an expression to so many places after the point.
    /// RoundTo(3.14159, 2) ==> 3.14
    fn RoundTo(expr: Expr, places: i64) {
        let scale = Expr::Int(10).pow(places);
        expr.replaced(&|part| {
            let value = Expr::from(scalar::to_rational(part).filter(|_| part.is_decimal())?);
            let whole = (value.then(sym::Abs) * &scale).then(sym::Round) * value.then(sym::Sign);
            Some(Decimal::new(whole.integer()?, -places).into())
        })
    }

    /// The sum of two numbers.
    /// MathAdd(2, 3) ==> 5
    fn MathAdd(a: Scalar, b: Scalar) { &*a + &*b }

    /// The difference of two numbers.
    /// MathSubtract(2, 3) ==> -1
    fn MathSubtract(a: Scalar, b: Scalar) { &*a - &*b }

    /// The product of two numbers.
    /// MathMultiply(2, 3) ==> 6
    fn MathMultiply(a: Scalar, b: Scalar) { &*a * &*b }

    /// The negative of a number.
    /// MathNegate(2) ==> -2
    fn MathNegate(x: Scalar) { -&*x }

    /// The quotient of two numbers, as a decimal unless it is whole.
    /// MathDivide(3, 4) ==> 0.75
    fn MathDivide(a: Scalar, b: Scalar) {
        if b.is_zero() {
            return Err(wrong(2, "a number other than 0"));
        }
        approximate(ev, &*a / &*b)?
    }

    /// A power of a number, as a decimal unless it is whole.
    /// MathPower(2, -2) ==> 0.25
    fn MathPower(base: Scalar, exponent: Scalar) { approximate(ev, base.pow(exponent.0))? }

    /// The absolute value of a number.
    /// MathAbs(-2) ==> 2
    fn MathAbs(x: Scalar) { scalar::abs(&x) }

    /// The floor of a number.
    /// MathFloor(-2.5) ==> -3
    fn MathFloor(x: Scalar) { x.then(sym::Floor) }

    /// The ceiling of a number.
    /// MathCeil(-2.5) ==> -2
    fn MathCeil(x: Scalar) { x.then(sym::Ceil) }

    /// The square root of a number, at the working precision.
    /// MathSqrt(2) ==> 1.414213562
    fn MathSqrt(x: Scalar) { primitive(ev, sym::Sqrt, x)? }

    /// The exponential of a number, at the working precision.
    /// MathExp(1) ==> 2.718281828
    fn MathExp(x: Scalar) { primitive(ev, sym::Exp, x)? }

    /// The natural logarithm of a number, at the working precision.
    /// MathLog(2) ==> 0.6931471806
    fn MathLog(x: Scalar) { primitive(ev, sym::Ln, x)? }

    /// The sine of a number, at the working precision.
    /// MathSin(1) ==> 0.8414709848
    fn MathSin(x: Scalar) { primitive(ev, sym::Sin, x)? }

    /// The cosine of a number, at the working precision.
    /// MathCos(1) ==> 0.5403023059
    fn MathCos(x: Scalar) { primitive(ev, sym::Cos, x)? }

    /// The tangent of a number, at the working precision.
    /// MathTan(1) ==> 1.557407725
    fn MathTan(x: Scalar) { primitive(ev, sym::Tan, x)? }

    /// The inverse sine of a number, at the working precision.
    /// MathArcSin(1) ==> 1.570796327
    fn MathArcSin(x: Scalar) { primitive(ev, sym::ArcSin, x)? }

    /// The inverse cosine of a number, at the working precision.
    /// MathArcCos(0) ==> 1.570796327
    fn MathArcCos(x: Scalar) { primitive(ev, sym::ArcCos, x)? }

    /// The inverse tangent of a number, at the working precision.
    /// MathArcTan(1) ==> 0.7853981634
    fn MathArcTan(x: Scalar) { primitive(ev, sym::ArcTan, x)? }

    /// `Pi` at the working precision.
    /// MathPi() ==> 3.141592654
    fn MathPi() { approximate(ev, Expr::PI)? }

    /// The product of the arguments, or of the items of a list, as a decimal.
    /// MultiplyNum(1/4, 3) ==> 0.75
    fn MultiplyNum(factors: Vec<Expr>) {
        let product = super::arithmetic::fold(ev, sym::Times, &super::arithmetic::spread(factors))?;
        approximate(ev, product)?
    }

    /// An angle brought into the range from 0 to `2*Pi`.
    /// TruncRadian(7) ==> 0.7168146928
    rule TruncRadian(angle: Expr) {
        let (angle, turn) = (functions::rationalize(&angle), Expr::PI * 2);
        let turns = need!((&angle / &turn).then(sym::Floor).integer());
        approximate(ev, angle - turn * Expr::from(turns))?
    }

    /// The bits of an integer, or the bits of precision that a decimal carries.
    /// MathGetExactBits(255) ==> 8
    fn MathGetExactBits(x: Scalar) {
        if !x.is_decimal() {
            return give(x.rational().map(|x| x.numer().bits() as i64));
        }
        match x.long_decimal().and_then(|decimal| decimal.exact_bits) {
            Some(bits) => bits as i64,
            None => Ball::bits_for(need!(x.decimal()).mantissa().digits().max(context::digits())) as i64,
        }
    }

    /// A decimal that is rounded to, and marked as carrying, so many bits. An exact number stays as it is.
    /// MathGetExactBits(MathSetExactBits(1.5, 20)) ==> 20
    fn MathSetExactBits(x: Scalar, bits: Positive) {
        let Some(shown) = x.decimal().filter(|_| x.is_decimal()) else { return give(x.0) };
        let bits = bits.saturated() as u64;
        let value = shown.rounded((bits as f64 * std::f64::consts::LOG10_2).ceil() as u64);
        Expr::from(PlainDecimal { exact_bits: Some(bits), ..PlainDecimal::new(value) })
    }
}
