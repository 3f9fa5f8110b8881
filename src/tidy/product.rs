//! A product or quotient under construction.

use super::growing::{self, Chain, Kind, Row, link};
use super::power::{as_power, power, written_power};
use super::sum::is_sum;
use super::table::{Entry, Table};
use super::{complex, complex_parts, without_minus};
use crate::expr::{Expr, Items, Symbol, sym};
use crate::halt::stack;
use crate::number::{Integer, Rational};
use crate::tidy::numeric;
use crate::tidy::scalar::{self, is_scalar};

/// A power that stands above or below the line. An exponent that is a number is positive.
#[derive(Clone, PartialEq)]
pub struct Factor {
    pub base: Expr,
    pub exponent: Expr,
    pub is_below: bool,
}

impl Factor {
    fn new(base: Expr, exponent: Expr, is_below: bool) -> Self {
        if scalar::is_negative(&exponent) {
            return Self {
                base,
                exponent: scalar::negate(&exponent),
                is_below: !is_below,
            };
        }
        Self {
            base,
            exponent,
            is_below,
        }
    }

    pub fn is_plain(&self) -> bool {
        !self.is_below && self.exponent.is_one()
    }

    pub fn signed_exponent(&self) -> Expr {
        if self.is_below {
            -&self.exponent
        } else {
            self.exponent.clone()
        }
    }

    /// The factor's value.
    pub fn to_expr(&self) -> Expr {
        let written = written_power(&self.base, &self.exponent);
        if self.is_below {
            Expr::call(sym::Divide, [Expr::ONE, written])
        } else {
            written
        }
    }

    /// The operator before it, and the power as it is written.
    fn as_part(&self) -> (Symbol, Expr) {
        let operator = if self.is_below {
            sym::Divide
        } else {
            sym::Times
        };
        (operator, written_power(&self.base, &self.exponent))
    }

    /// The integer under the root, if this is the square root of a positive one.
    fn radicand(&self) -> Option<Integer> {
        self.base
            .integer()
            .filter(|n| n.sign() > 0 && self.exponent.rational() == Some(Rational::of(1, 2)))
    }
}

impl Entry for Factor {
    fn fingerprint(&self) -> u64 {
        self.base.fingerprint()
    }

    fn is_like(&self, other: &Self) -> bool {
        self.base == other.base
    }
}

#[derive(Clone)]
pub struct Product {
    /// A scalar or a complex number.
    coefficient: Expr,
    factors: Table<Factor>,
    is_undefined: bool,
}

impl Default for Product {
    fn default() -> Self {
        Self {
            coefficient: Expr::ONE,
            factors: Table::default(),
            is_undefined: false,
        }
    }
}

/// Multiplies or divides scalars or complex numbers.
fn scale(a: &Expr, b: &Expr, is_division: bool) -> Expr {
    match (is_scalar(a) && is_scalar(b), is_division) {
        (true, false) if matches!(a, Expr::Int(1)) => b.clone(),
        (true, false) => scalar::multiply(a, b),
        (true, true) => scalar::divide(a, b),
        (false, _) => stack::deeper(|| {
            let ((a, b), (c, d)) = (complex_parts(a), complex_parts(b));
            match (is_division, d.is_zero()) {
                (false, true) => complex(a * &c, b * c),
                (true, true) => complex(a / &c, b / c),
                (false, false) => complex(&a * &c - &b * &d, a * d + c * b),
                (true, false) => {
                    let norm = c.pow(2i64) + d.pow(2i64);
                    complex((&a * &c + &b * &d) / &norm, (b * c - a * d) / norm)
                }
            }
        }),
    }
}

impl Product {
    pub fn of(expr: &Expr) -> Self {
        Self::default().with(expr, false)
    }

    /// `a*b` or `a/b`.
    pub(super) fn of_pair(a: &Expr, b: &Expr, is_below: bool) -> Expr {
        if let Some(grown) = Self::grown(a, b, is_below) {
            return grown;
        }
        if !is_below
            && let Some(chain) = take_chain(b)
            && let Some(grown) = Self::of(a).join(chain, b, Row::prepend)
        {
            return grown;
        }
        let product = Self::of(a).with(b, is_below);
        let fingerprints = product
            .factors
            .fingerprints(growing::SHORTEST)
            .filter(|_| is_scalar(&product.coefficient));
        let has_many = product.factors.iter().nth(1).is_some();
        let result = product.finish();
        if let Some(fingerprints) = fingerprints.filter(|_| has_many && !result.is_atom()) {
            Chain::begin(Kind::Product, &result, fingerprints);
        }
        result
    }

    /// The same, if `a` is a remembered product that only has to be continued.
    fn grown(a: &Expr, b: &Expr, is_below: bool) -> Option<Expr> {
        let mut chain = take_chain(a)?;
        let added = Self::default().with(b, is_below);
        // Any other number goes to the very start of a line.
        let sign = match added.coefficient {
            Expr::Int(sign @ (1 | -1)) if !a.is_deferred() => sign,
            _ => return added.join(chain, a, Row::append),
        };
        if added.is_undefined {
            return None;
        }
        let (is_negative, unsigned) = a
            .arguments(sym::Minus)
            .map_or((false, a.clone()), |[rest]| (true, rest));
        let mut lines = unsigned
            .arguments(sym::Divide)
            .unwrap_or([unsigned, Expr::ONE]);
        for factor in added.factors.into_vec() {
            let written = written_power(&factor.base, &factor.exponent);
            // Roots of different integers combine.
            if factor.base.is_integer() || !chain.admits(factor.fingerprint(), &written) {
                return None;
            }
            let line = &mut lines[usize::from(factor.is_below)];
            *line = if line.is_one() {
                written
            } else {
                link(sym::Times, [line.clone(), written])
            };
        }
        let [above, below] = lines;
        let unsigned = if below.is_one() {
            above
        } else {
            link(sym::Divide, [above, below])
        };
        let whole = if is_negative != (sign < 0) {
            link(sym::Minus, [unsigned])
        } else {
            unsigned
        };
        chain.put_continued(&whole);
        Some(whole)
    }

    /// Its product with a long one that is remembered, deferred. `add` puts its factors at one end of that.
    fn join(
        self,
        mut chain: Chain,
        long: &Expr,
        add: fn(&mut Row, Vec<(Symbol, Expr)>),
    ) -> Option<Expr> {
        let mut row = chain.take_row(|| row_of(long))?;
        // Decimals would be rounded in another order.
        let number = row.number.rational()? * self.coefficient.rational()?;
        if self.is_undefined || number.is_zero() {
            return None;
        }
        let mut parts = Vec::new();
        for factor in self.factors.into_vec() {
            let (operator, written) = factor.as_part();
            // Roots of different integers combine.
            if factor.base.is_integer() || !chain.admits(factor.fingerprint(), &written) {
                return None;
            }
            parts.push((operator, written));
        }
        add(&mut row, parts);
        let top = if number.sign() < 0 {
            (sym::Minus, 1)
        } else if row.has_divisor || !number.is_integer() {
            (sym::Divide, 2)
        } else {
            (sym::Times, 2)
        };
        row.number = number.into();
        Some(chain.defer(top, row, |row| {
            let number = row.number.clone();
            let factor = |(operator, written)| {
                let (base, exponent) = as_power(&written);
                Factor::new(base, exponent, operator == sym::Divide)
            };
            Self::from_parts(number, row.into_parts().map(factor).collect()).finish()
        }))
    }

    pub fn from_parts(coefficient: Expr, factors: Vec<Factor>) -> Self {
        let mut product = Self {
            coefficient,
            ..Self::default()
        };
        factors
            .into_iter()
            .for_each(|factor| product.factors.push(factor));
        product
    }

    /// The coefficient, and the other factors in order.
    pub fn into_parts(self) -> (Expr, Vec<Factor>) {
        (self.coefficient, self.factors.into_vec())
    }

    pub fn with(mut self, operand: &Expr, is_below: bool) -> Self {
        self.include(operand, is_below);
        self
    }

    pub fn include(&mut self, operand: &Expr, is_below: bool) {
        if is_scalar(operand) || operand.arguments::<2>(sym::Complex).is_some() {
            if is_below && scalar::sign(operand) == Some(0) {
                self.is_undefined = true;
            } else {
                self.coefficient = scale(&self.coefficient, operand, is_below);
            }
            return;
        }
        let Some(call) = operand.as_call() else {
            return self.include_factor(Factor::new(operand.clone(), Expr::ONE, is_below));
        };
        call.descend(|| match (call.head(), &call.items()[..]) {
            (head @ (sym::Times | sym::Divide), [left, right]) => {
                self.include(left, is_below);
                self.include(right, is_below != (head == sym::Divide));
            }
            (sym::Minus, [inner]) => {
                let is_real = is_scalar(&self.coefficient);
                self.coefficient = if is_real {
                    scalar::negate(&self.coefficient)
                } else {
                    -&self.coefficient
                };
                self.include(inner, is_below);
            }
            _ => {
                let (base, exponent) = as_power(operand);
                self.include_factor(Factor::new(base, exponent, is_below));
            }
        });
    }

    fn include_factor(&mut self, factor: Factor) {
        let is_radical = factor.base.integer().is_some_and(|n| n.sign() > 0)
            && factor.exponent.rational().is_some();
        if is_radical && factor.is_below {
            return self.include(&power(&factor.base, &factor.signed_exponent()), false);
        }
        let other_root = factor.radicand().and_then(|_| {
            self.factors
                .iter()
                .find(|other| other.radicand().is_some())
                .cloned()
        });
        let Some(slot @ Some(_)) = self.factors.like(other_root.as_ref().unwrap_or(&factor)) else {
            return self.factors.push(factor);
        };
        let Some(earlier) = slot.take() else { return };
        if let (Some(a), Some(b)) = (earlier.radicand(), factor.radicand()) {
            let common = a.gcd(&b);
            let rest = (a / &common) * (b / &common);
            self.include(&common.into(), false);
            if !rest.is_one() {
                self.include_factor(Factor {
                    base: rest.into(),
                    ..factor
                });
            }
            return;
        }
        let is_below = earlier.is_below && factor.is_below;
        self.is_undefined |= factor.base.is(sym::Infinity) && earlier.is_below != factor.is_below;
        let exponent = stack::deeper(|| match is_below {
            true => &earlier.exponent + &factor.exponent,
            false => earlier.signed_exponent() + factor.signed_exponent(),
        });
        if exponent.is_zero() {
            return;
        }
        let merged = stack::deeper(|| power(&factor.base, &exponent));
        match as_power(&merged) {
            (base, exponent)
                if base == factor.base && !is_compound(&merged) && !(is_radical && is_below) =>
            {
                *slot = Some(Factor::new(base, exponent, is_below));
            }
            _ => self.include(&merged, is_below),
        }
    }

    pub fn finish(self) -> Expr {
        let is_undefined = self.is_undefined;
        let (mut coefficient, mut factors) = self.into_parts();
        if is_undefined
            || (coefficient.is_zero() && factors.iter().any(|factor| factor.base.is(sym::Infinity)))
        {
            return Expr::UNDEFINED;
        }
        if coefficient.has_head(sym::Complex) {
            for real in
                factors.extract_if(.., |factor| numeric::is_real_constant(&factor.to_expr()))
            {
                coefficient = scale(&coefficient, &real.to_expr(), false);
            }
        }
        if !is_scalar(&coefficient) && !coefficient.has_head(sym::Complex) {
            return Self::from_parts(Expr::ONE, factors)
                .with(&coefficient, false)
                .finish();
        }
        if factors.is_empty() || coefficient.is_zero() {
            return coefficient;
        }
        let (is_negative, size) =
            without_minus(&coefficient).map_or((false, coefficient), |size| (true, size));
        let [numer, denom] = size.arguments(sym::Divide).unwrap_or([size, Expr::ONE]);
        let line = |number: Expr, is_below: bool| {
            let powers = factors.iter().filter(|factor| factor.is_below == is_below);
            let all = (!number.is_one())
                .then_some(number)
                .into_iter()
                .chain(powers.map(|f| written_power(&f.base, &f.exponent)));
            all.reduce(|product, factor| Expr::call(sym::Times, [product, factor]))
        };
        let above = line(numer, false).unwrap_or(Expr::ONE);
        let unsigned = match line(denom, true) {
            Some(below) => Expr::call(sym::Divide, [above, below]),
            None => above,
        };
        match is_negative {
            true if is_sum(&unsigned) => -unsigned,
            true => Expr::call(sym::Minus, [unsigned]),
            false => unsigned,
        }
    }
}

fn take_chain(product: &Expr) -> Option<Chain> {
    let may_be_product = matches!(product.head()?, sym::Times | sym::Divide | sym::Minus);
    may_be_product.then(|| Chain::take(product, |kind| kind == Kind::Product))?
}

/// The factors and the number of a tidy product.
fn row_of(product: &Expr) -> Row {
    let (number, factors) = Product::of(product).into_parts();
    Row::new(number, factors.iter().map(Factor::as_part).collect())
}

/// Whether a product would take it apart.
pub(super) fn is_compound(expr: &Expr) -> bool {
    let is_operation = |(head, items): (_, Items)| {
        matches!(
            (head, items.len()),
            (sym::Times | sym::Divide | sym::Complex, 2) | (sym::Minus, 1)
        )
    };
    expr.is_number() || expr.parts().is_some_and(is_operation)
}
