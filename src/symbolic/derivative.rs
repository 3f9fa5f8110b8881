//! Derivatives.

use rustc_hash::FxHashMap;

use super::Context;
use super::functions::{Function, LN, Smoothness};
use super::limit::two_sided;
use super::simplify::lighter;
use super::term::{Call, Condition, Factor, Kind, Piece, Relation, Term};
use crate::expr::sym;

/// The derivative in a variable. Where no rule applies, it holds a call of `Deriv`.
pub fn derivative(term: &Term, x: &Term, cx: &Context) -> Term {
    Differentiation {
        x,
        cx,
        known: FxHashMap::default(),
    }
    .of(term)
}

struct Differentiation<'a> {
    x: &'a Term,
    cx: &'a Context<'a>,
    /// Parts are shared, so each is differentiated once.
    known: FxHashMap<Term, Term>,
}

impl Differentiation<'_> {
    fn of(&mut self, term: &Term) -> Term {
        if term.is_number() || (!term.has(self.x) && !self.cx.rules.has_derivatives()) {
            return Term::zero();
        }
        if let Some(known) = self.known.get(term) {
            return known.clone();
        }
        let slope = self
            .cx
            .rules
            .derivative(term, self.x)
            .or_else(|| term.descend(|| self.by_form(term)));
        let slope =
            slope.unwrap_or_else(|| Term::opaque(sym::Deriv, vec![self.x.clone(), term.clone()]));
        self.known.insert(term.clone(), slope.clone());
        slope
    }

    fn by_form(&mut self, term: &Term) -> Option<Term> {
        Some(match term.kind() {
            Kind::Sum(_, summands) => summands
                .iter()
                .map(|summand| self.of(&summand.term).scaled(&summand.coefficient))
                .sum(),
            Kind::Product(..) if term.as_power().exponent.is_one() => self.of_product(term),
            Kind::Product(..) => self.of_power(&term.as_power()),
            Kind::Apply(function, arguments) => self.of_call(function, arguments)?,
            Kind::Unknown(call) if term.has(self.x) => self.of_unknown(call)?,
            Kind::Piecewise(pieces) => self.of_pieces(term, pieces)?,
            _ => i64::from(term == self.x).into(),
        })
    }

    /// A piece that holds at one point says nothing of the slope there, which is the limit of the difference quotient.
    fn of_pieces(&mut self, whole: &Term, pieces: &[Piece]) -> Option<Term> {
        let (x, cx) = (self.x, self.cx);
        let single_point = |piece: &Piece| match &piece.condition {
            Condition::Is(switch, Relation::Zero | Relation::NonZero) if switch.has(x) => {
                let [slope, offset] = switch.linear_in(x)?;
                Some((switch.clone(), -offset / slope))
            }
            _ => None,
        };
        let Some((switch, point)) = pieces.iter().find_map(single_point) else {
            let slope = |piece: &Piece| Piece {
                value: self.of(&piece.value),
                condition: piece.condition.clone(),
            };
            return Some(Term::piecewise(
                pieces.iter().map(slope).collect::<Vec<_>>(),
                &cx.facts,
            ));
        };
        let off_point = |piece: &Piece| Piece {
            condition: match &piece.condition {
                Condition::Is(own, Relation::Zero) if *own == switch => Condition::FALSE,
                Condition::Is(own, Relation::NonZero) if *own == switch => Condition::TRUE,
                other => other.clone(),
            },
            value: piece.value.clone(),
        };
        let elsewhere = Term::piecewise(pieces.iter().map(off_point), &cx.facts);
        let quotient = (&elsewhere - whole.substitute(x, &point)) / (x - &point);
        let limit = if quotient.is_finite() {
            two_sided(&quotient, x, &point, cx)?
        } else {
            quotient
        };
        let slopes = [
            Piece {
                value: if limit.is_finite() {
                    limit
                } else {
                    Term::undefined()
                },
                condition: Condition::Is(switch.clone(), Relation::Zero),
            },
            Piece {
                value: self.of(&elsewhere),
                condition: Condition::TRUE,
            },
        ];
        Some(Term::piecewise(slopes, &cx.facts))
    }

    fn of_power(&mut self, Factor { base, exponent }: &Factor) -> Term {
        let (rise, growth) = (self.of(base), self.of(exponent));
        if growth.is_zero() {
            return [exponent.clone(), base.pow(exponent - 1), rise]
                .into_iter()
                .product();
        }
        let from_base = if rise.is_zero() {
            rise
        } else {
            exponent * rise / base
        };
        base.pow(exponent) * (growth * base.then(&LN) + from_base)
    }

    fn by_product_rule(&mut self, product: &Term) -> Term {
        let factors: Vec<_> = product.factors().iter().map(Factor::to_term).collect();
        let mut terms = Vec::new();
        for (at, factor) in factors.iter().enumerate() {
            let slope = self.of(factor);
            if !slope.is_zero() {
                let others = factors[..at].iter().chain(&factors[at + 1..]).cloned();
                terms.push(
                    others
                        .chain([slope, product.coefficient().into()])
                        .product(),
                );
            }
        }
        terms.into_iter().sum()
    }

    /// A quotient is given by the quotient rule where that is shorter.
    fn of_product(&mut self, product: &Term) -> Term {
        let plain = self.by_product_rule(product);
        let (constant, varying) = product.separate(self.x);
        let (numer, denom) = varying.as_quotient();
        if numer.is_one() || denom.is_one() || self.cx.rules.has_derivatives() {
            return plain;
        }
        let (rise, fall) = (self.of(&numer), self.of(&denom));
        lighter(
            constant * (rise * &denom - numer * fall) / denom.square(),
            plain,
        )
    }

    fn of_call(&mut self, function: &'static Function, arguments: &[Term]) -> Option<Term> {
        let mut terms = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let inner = self.of(argument);
            if inner.is_zero() {
                continue;
            }
            // What is not analytic has its derivative only along the real line.
            if function.smoothness != Smoothness::Analytic && argument.has(&Term::i()) {
                return None;
            }
            match function.derivative(at, arguments) {
                Some(outer) => terms.push(inner * outer),
                None if function.smoothness == Smoothness::Analytic => {
                    return Some(self.of(&function.defined(arguments)?));
                }
                None => return None,
            }
        }
        Some(terms.into_iter().sum())
    }

    fn of_unknown(&mut self, call: &Call) -> Option<Term> {
        if let Some(orders) = &call.orders {
            let mut terms = Vec::new();
            for (at, argument) in call.arguments.iter().enumerate() {
                let mut orders = orders.clone();
                orders[at] += 1;
                terms.push(
                    self.of(argument)
                        * Term::unknown(Call {
                            orders: Some(orders),
                            ..call.clone()
                        }),
                );
            }
            return Some(terms.into_iter().sum());
        }
        let head = call.name.symbol;
        let with_body = |body: Term| match call.arguments.split_last() {
            Some((_, others)) if !body.is_zero() => Term::opaque(head, [others, &[body]].concat()),
            _ => Term::zero(),
        };
        // A jump that moves through the range adds a part that the derivative of the integrand does not show.
        let has_moving_jump = |f: &Term, t: &Term| {
            let moves = |switch: &Term| switch.has(t) && switch.has(self.x);
            f.unseen_jumps().iter().any(moves)
        };
        match (head, &call.arguments[..]) {
            (sym::Integrate, [t, .., f]) if t != self.x && has_moving_jump(f, t) => None,
            (sym::Integrate, [t, f]) => Some(if t == self.x {
                f.clone()
            } else {
                with_body(self.of(f))
            }),
            // Leibniz's rule.
            (sym::Integrate, [t, from, to, f]) if t.is_bound() => {
                let mut at = |end: &Term| {
                    if end.has(self.x) {
                        f.substitute(t, end) * self.of(end)
                    } else {
                        Term::zero()
                    }
                };
                Some(at(to) - at(from) + with_body(self.of(f)))
            }
            (sym::Sum | sym::RootSum, [k, others @ .., f])
                if k.is_bound() && !others.iter().any(|other| other.has(self.x)) =>
            {
                Some(with_body(self.of(f)))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn each_rule_gives_its_derivative() {
        for (given, slope) in [
            ("x*Sin(x^2)", "Sin(x^2)+2*x^2*Cos(x^2)"),
            ("x/(x+1)", "1/(x+1)^2"),
            ("x^x", "x^x*(Ln(x)+1)"),
            ("f(x^2,y)", "2*x*Derivative(f,{1,0},{x^2,y})"),
            ("Integrate(t,0,x^2) f(t)", "2*x*f(x^2)"),
            ("Integrate(x,0,1) f(x)", "0"),
            ("Sum(k,1,n,g(k)*x)", "Sum(k,1,n,g(k))"),
        ] {
            assert_eq!(
                derivative(&parse(given), &parse("x"), &Context::plain()),
                parse(slope)
            );
        }
    }
}
