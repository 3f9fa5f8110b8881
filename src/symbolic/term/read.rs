//! From the user's trees to terms.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Call, Condition, Constant, Domain, Dummy, Kind, Piece, Relation, Term};
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::facts::{Facts, root_of};
use crate::symbolic::functions;
use crate::syntax;

/// Whether such a call binds its first argument within its last.
pub(super) fn binds(head: Symbol, arity: usize) -> bool {
    matches!(
        (head, arity),
        (sym::Integrate | sym::Sum | sym::Product, 4) | (sym::Limit, 3 | 4) | (sym::RootSum, 3)
    )
}

pub type Spellings = FxHashMap<Term, Expr>;

#[derive(Default)]
pub struct Reader<'a> {
    /// Whether a name that has no record belongs to the library, and so is no arbitrary smooth function.
    pub is_reserved: Option<&'a dyn Fn(Symbol) -> bool>,
    /// Decimals are carried through as they are, and not read as fractions.
    pub keeps_decimals: bool,
    /// Names that are variables here, though `gamma` is a constant elsewhere.
    pub variables: Vec<Symbol>,
    /// Each sum as it was typed, so that a result can show it so.
    pub spellings: Spellings,
}

/// The operands of a chain of the two operators, each with whether the second operator applies to it.
fn chain(expr: &Expr, direct: Symbol, inverse: Symbol) -> Vec<(Expr, bool)> {
    let (mut operands, mut pending) = (Vec::new(), vec![(expr.clone(), false)]);
    while let Some((next, is_inverted)) = pending.pop() {
        if let Some([left, right]) = next.arguments(direct) {
            pending.extend([(left, is_inverted), (right, is_inverted)]);
        } else if let Some([left, right]) = next.arguments(inverse) {
            pending.extend([(left, is_inverted), (right, !is_inverted)]);
        } else {
            crate::halt::check_items(operands.len());
            operands.push((next, is_inverted));
        }
        crate::halt::poll();
    }
    operands
}

impl Reader<'_> {
    pub fn read(&mut self, expr: &Expr) -> Term {
        if let Some(number) = expr.rational() {
            return number.into();
        }
        match expr {
            Expr::Symbol(name) => match Constant::named(*name) {
                Some(constant) if !self.variables.contains(name) => constant.into(),
                _ => (*name).into(),
            },
            Expr::Call(call) => call.descend(|| self.call(expr, call.head(), &call.items())),
            _ => match expr.decimal() {
                Some(decimal) if !self.keeps_decimals => decimal.to_rational().into(),
                _ => Term::new(Kind::Verbatim(expr.clone())),
            },
        }
    }

    fn read_all(&mut self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.read(expr)).collect()
    }

    fn call(&mut self, expr: &Expr, head: Symbol, items: &[Expr]) -> Term {
        match (head, items) {
            (sym::Plus, [only]) => self.read(only),
            (sym::Minus, [only]) => -self.read(only),
            (sym::Plus | sym::Minus, [_, _]) => {
                let signed = |(operand, is_negated): (Expr, bool)| {
                    self.read(&operand) * if is_negated { -1 } else { 1 }
                };
                let sum: Term = chain(expr, sym::Plus, sym::Minus)
                    .into_iter()
                    .map(signed)
                    .sum();
                self.spellings
                    .entry(sum.clone())
                    .or_insert_with(|| expr.clone());
                sum
            }
            (sym::Times | sym::Divide, [_, _]) => {
                let power = |(operand, is_below): (Expr, bool)| {
                    self.read(&operand).pow(if is_below { -1 } else { 1 })
                };
                chain(expr, sym::Times, sym::Divide)
                    .into_iter()
                    .map(power)
                    .product()
            }
            (sym::Power, [base, exponent]) => self.read(base).pow(self.read(exponent)),
            (sym::Sqrt, [base]) => self.read(base).sqrt(),
            (sym::Complex, [re, im]) => self.read(re) + self.read(im) * Term::i(),
            (sym::Min | sym::Max, [first, rest @ ..]) if rest.len() > 1 => {
                let function = if head == sym::Min {
                    &functions::MIN
                } else {
                    &functions::MAX
                };
                let first = self.read(first);
                rest.iter().fold(first, |best, next| {
                    Term::apply(function, vec![best, self.read(next)])
                })
            }
            _ if let Some(function) = functions::find(head, items.len()) => {
                Term::apply(function, self.read_all(items))
            }
            _ => self
                .special_form(head, items)
                .unwrap_or_else(|| self.unknown(head, items)),
        }
    }

    fn unknown(&mut self, head: Symbol, items: &[Expr]) -> Term {
        let is_plain_name = head.name().starts_with(char::is_alphabetic);
        let is_reserved = matches!(
            head,
            sym::List | sym::Nth | sym::If | sym::Deriv | sym::Integrate
        ) || self
            .is_reserved
            .is_some_and(|is_reserved| is_reserved(head));
        let orders = if is_plain_name && !is_reserved {
            Some(vec![0; items.len()])
        } else {
            None
        };
        Term::unknown(Call {
            name: head.into(),
            arguments: self.read_all(items),
            orders,
        })
    }

    /// The calls whose arguments are not all values.
    fn special_form(&mut self, head: Symbol, items: &[Expr]) -> Option<Term> {
        if functions::is_hidden(head) {
            return None;
        }
        match (head, items) {
            (sym::Piecewise, _) => {
                let mut pieces = Vec::new();
                for item in items {
                    let [value, condition] = item.arguments(sym::List)?;
                    pieces.push(Piece {
                        value: self.read(&value),
                        condition: self.condition(&condition)?,
                    });
                }
                Some(Term::piecewise(pieces, &Facts::none()))
            }
            (_, [upper, lower, z]) if &*head.name() == "Hypergeometric" => {
                let [upper, lower] = [upper.items_of(sym::List)?, lower.items_of(sym::List)?]
                    .map(|list| self.read_all(&list));
                functions::hypergeometric(upper, lower, self.read(z))
            }
            (sym::Derivative, [name, orders, arguments]) => {
                let order = |order: &Expr| u32::try_from(order.small()?).ok();
                let orders: Vec<_> = orders
                    .items_of(sym::List)?
                    .iter()
                    .map(order)
                    .collect::<Option<_>>()?;
                let arguments = self.read_all(
                    &arguments
                        .items_of(sym::List)
                        .filter(|list| list.len() == orders.len())?,
                );
                Some(Term::unknown(Call {
                    name: name.symbol()?.into(),
                    arguments,
                    orders: Some(orders),
                }))
            }
            (sym::Deriv | sym::D, [variable, body]) => self.derivative(variable, 1, body),
            (sym::Deriv | sym::D, [variable, order, body]) => {
                self.derivative(variable, u32::try_from(order.small()?).ok()?, body)
            }
            (sym::RootOf, [polynomial, variable, index]) => {
                let coefficients = self
                    .read(polynomial)
                    .coefficients_in(&self.read(variable))?;
                let coefficients: Option<_> = coefficients
                    .iter()
                    .map(|value| value.number().cloned())
                    .collect();
                root_of(&coefficients?, usize::try_from(index.small()? - 1).ok()?)
            }
            (sym::RootSum, [polynomial, variable, body]) => {
                self.binding(head, variable, &[], &[polynomial.clone(), body.clone()])
            }
            (_, [variable, ends @ .., body]) if binds(head, items.len()) => {
                self.binding(head, variable, ends, std::slice::from_ref(body))
            }
            _ => None,
        }
    }

    fn binding(
        &mut self,
        head: Symbol,
        variable: &Expr,
        ends: &[Expr],
        bodies: &[Expr],
    ) -> Option<Term> {
        let name = variable.symbol()?;
        let domain = match head {
            sym::Sum | sym::Product => Domain::Whole,
            sym::RootSum => Domain::Complex,
            _ => Domain::Real,
        };
        let dummy = Term::bound(&name.name(), domain);
        let bodies: Vec<_> = self
            .read_all(bodies)
            .iter()
            .map(|body| body.substitute(&name.into(), &dummy))
            .collect();
        Some(Term::opaque(
            head,
            [vec![dummy], self.read_all(ends), bodies].concat(),
        ))
    }

    /// The derivative of an unknown function in one of its arguments.
    fn derivative(&mut self, variable: &Expr, order: u32, body: &Expr) -> Option<Term> {
        let (variable, body) = (Term::from(variable.symbol()?), self.read(body));
        let Kind::Unknown(call) = body.kind() else {
            return None;
        };
        let mut varying = (0..call.arguments.len()).filter(|&at| call.arguments[at].has(&variable));
        let (Some(at), None) = (varying.next(), varying.next()) else {
            return None;
        };
        if call.arguments[at] != variable {
            return None;
        }
        let mut call = call.clone();
        call.orders.as_mut()?[at] += order;
        Some(Term::unknown(call))
    }

    /// `None` unless it is built of comparisons and of tests such as `IsInteger`.
    pub fn condition(&mut self, expr: &Expr) -> Option<Condition> {
        if let Some(truth) = expr.truth() {
            return Some(if truth {
                Condition::TRUE
            } else {
                Condition::FALSE
            });
        }
        let call = expr.as_call()?;
        let (head, items) = (call.head(), call.items());
        if matches!(head, sym::And | sym::Or | sym::Not) {
            let parts: Option<Vec<_>> =
                call.descend(|| items.iter().map(|item| self.condition(item)).collect());
            return match head {
                sym::And => Some(Condition::All(parts?)),
                sym::Or => Some(Condition::Any(parts?)),
                _ => parts?.first()?.negated(),
            };
        }
        if items.iter().any(|item| {
            item.is_list()
                || item.truth().is_some()
                || item.as_text().is_some()
                || is_comparison(item)
        }) {
            return None;
        }
        let whole = |term: Term| Condition::Is(term, Relation::Whole);
        Some(match (head, &self.read_all(&items)[..]) {
            (sym::Greater | sym::GreaterOrEqual, [a, b])
            | (sym::Less | sym::LessOrEqual, [b, a])
                if let Some(condition) = Condition::against_infinity(a, b) =>
            {
                condition
            }
            (sym::Greater, [a, b]) | (sym::Less, [b, a]) => Condition::positive(a - b),
            (sym::GreaterOrEqual, [a, b]) | (sym::LessOrEqual, [b, a]) => {
                Condition::Is(a - b, Relation::NonNegative)
            }
            (sym::Equation | sym::Same, [a, b]) => Condition::Is(a - b, Relation::Zero),
            (sym::Inequation | sym::Differs, [a, b]) => Condition::Is(a - b, Relation::NonZero),
            (_, [n]) => match &*head.name() {
                "IsReal" => Condition::Is(n.clone(), Relation::Real),
                "IsInteger" => whole(n.clone()),
                "IsEven" => whole(n / 2),
                "IsOdd" => whole((n - 1) / 2),
                "IsPositiveInteger" => {
                    Condition::All(vec![whole(n.clone()), Condition::positive(n.clone())])
                }
                "IsNonNegativeInteger" => Condition::All(vec![
                    whole(n.clone()),
                    Condition::Is(n.clone(), Relation::NonNegative),
                ]),
                _ => return None,
            },
            _ => return None,
        })
    }
}

fn is_comparison(expr: &Expr) -> bool {
    matches!(
        expr.head(),
        Some(sym::Less | sym::Greater | sym::LessOrEqual | sym::GreaterOrEqual | sym::Equation)
    )
}

const CONSTANTS: [(Symbol, Constant); 7] = [
    (sym::Pi, Constant::Pi),
    (sym::I, Constant::I),
    (sym::Infinity, Constant::Infinity),
    (sym::Undefined, Constant::Undefined),
    (sym::gamma, Constant::EulerGamma),
    (sym::Catalan, Constant::Catalan),
    (sym::GoldenRatio, Constant::GoldenRatio),
];

impl Constant {
    pub fn named(name: Symbol) -> Option<Self> {
        CONSTANTS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, constant)| *constant)
    }

    pub fn name(self) -> Symbol {
        CONSTANTS
            .iter()
            .find(|(_, known)| *known == self)
            .map(|(name, _)| *name)
            .expect("each constant has a name")
    }
}

impl Term {
    /// The variable of an integral, a sum or the like that is not worked out.
    pub fn bound(label: &str, domain: Domain) -> Self {
        Self::new(Kind::Dummy(Dummy {
            serial: 0,
            label: label.into(),
            domain,
        }))
    }
}

impl From<&Expr> for Term {
    fn from(expr: &Expr) -> Self {
        Reader::default().read(expr)
    }
}

/// The term that a text stands for. The text is ours, so it must be well formed.
pub fn parse(text: &str) -> Term {
    Term::from(&syntax::formula(text))
}

/// Like [`parse`], for a formula that is needed again and again.
pub fn formula(text: &'static str) -> Term {
    thread_local! {
        static PARSED: RefCell<FxHashMap<&'static str, Term>> = RefCell::default();
    }
    if let Some(term) = PARSED.with_borrow(|parsed| parsed.get(text).cloned()) {
        return term;
    }
    let term = functions::with_none_hidden(|| parse(text));
    PARSED.with_borrow_mut(|parsed| parsed.insert(text, term.clone()));
    term
}
