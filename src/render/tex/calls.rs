//! The notations of functions and operators.

use super::layout::{SCRIPT_SCALE, Tex};
use super::names::{self, as_text, command};
use super::piece::{Edge, Level, Piece};
use super::writer::{Writer, comma};
use crate::expr::{Expr, Symbol, sym};
use crate::syntax::is_name_part;

/// The sign, the same at the start of a line, and how tightly it binds.
fn infix(head: Symbol) -> Option<(&'static str, &'static str, Level)> {
    Some(match head {
        sym::Equation | sym::Same => (" = ", r"{=}\; ", Level::Relation),
        sym::Differs | sym::Inequation => (r"\neq ", r"{\neq}\; ", Level::Relation),
        sym::Less => (" < ", r"{<}\; ", Level::Relation),
        sym::Greater => (" > ", r"{>}\; ", Level::Relation),
        sym::LessOrEqual => (r"\leq ", r"{\leq}\; ", Level::Relation),
        sym::GreaterOrEqual => (r"\geq ", r"{\geq}\; ", Level::Relation),
        sym::And => (r"\wedge ", r"{\wedge}\: ", Level::And),
        sym::Or => (r"\vee ", r"{\vee}\: ", Level::Or),
        sym::Implies => (r"\Rightarrow ", r"{\Rightarrow}\; ", Level::Implication),
        sym::Mod => (r"\bmod ", r"\mathrm{mod}\; ", Level::Relation),
        _ => return None,
    })
}

pub fn is_infix(head: Symbol) -> bool {
    infix(head).is_some()
}

fn is_circular(head: Symbol) -> bool {
    matches!(
        head,
        sym::Sin | sym::Cos | sym::Tan | sym::Sinh | sym::Cosh | sym::Tanh
    )
}

impl Writer {
    /// `pieces` are the `items`, already set. What has no notation, or is too wide for it, is set as a call.
    pub(super) fn call(&self, head: Symbol, items: &[Expr], pieces: &[Piece]) -> Piece {
        let textbook = || {
            self.is_textbook
                .then(|| self.special_function(head, items, pieces))
                .flatten()
        };
        textbook()
            .or_else(|| self.arithmetic(head, items, pieces))
            .or_else(|| self.calculus(head, items, pieces))
            .or_else(|| self.operator(head, pieces))
            .unwrap_or_else(|| self.plain_call(head, items, pieces))
    }

    fn arguments<'a>(&self, pieces: impl IntoIterator<Item = &'a Piece>) -> Tex {
        self.bracketed(&Tex::joined(
            pieces.into_iter().map(|piece| piece.tex.clone()),
            &comma(),
        ))
    }

    fn applied<'a>(
        &self,
        function: Tex,
        pieces: impl IntoIterator<Item = &'a Piece>,
        level: Level,
    ) -> Piece {
        Piece::new(Tex::row([function, self.arguments(pieces)]), level)
    }

    fn plain_call(&self, head: Symbol, items: &[Expr], pieces: &[Piece]) -> Piece {
        let Some(function) = command(head) else {
            return Piece {
                first: if names::is_word(head) {
                    Edge::Word
                } else {
                    Edge::Other
                },
                is_multivariate: items.iter().filter(|item| !item.is_number()).count() > 1,
                ..self.applied(names::name(head), pieces, Level::Atom)
            };
        };
        let function = Tex::row([function, Tex::markup(" ")]);
        // Anything else would read as if the function took only its first part.
        let is_one_unit = |argument: &Piece| {
            argument.is_monomial
                || matches!(
                    argument.level,
                    Level::Function | Level::Fraction | Level::Atom
                )
                || items[0].has_head(sym::Sqrt)
        };
        match pieces {
            [only] if !self.is_textbook && is_one_unit(only) => Piece {
                last: Edge::OpenArgument,
                ..Piece::new(Tex::row([function, only.tex.clone()]), Level::Function)
            },
            _ => self.applied(function, pieces, Level::Function),
        }
    }

    fn rigid(&self, tex: Tex, level: Level) -> Option<Piece> {
        self.fits(&tex).then(|| Piece::new(tex, level))
    }

    fn arithmetic(&self, head: Symbol, items: &[Expr], pieces: &[Piece]) -> Option<Piece> {
        let enclosed = |open, inner: &Piece, close| {
            Piece::new(inner.tex.fenced(open, close, self.is_textbook), Level::Atom)
        };
        Some(match (head, pieces) {
            (sym::Plus, [a, b]) => self.sum(a, b),
            (sym::Minus, [a, b]) => self.difference(a, b),
            (sym::Minus, [a]) => self.negated(a),
            (sym::Times, [_, b]) if self.is_textbook && items[0].small() == Some(-1) => {
                self.negated(b)
            }
            (sym::Times, [a, b]) => self.product(a, b),
            (sym::Divide, [a, b]) => self.fraction(a, b),
            (sym::Power, [base, exponent]) => match items[1].arguments(sym::Divide) {
                Some([Expr::Int(1), degree @ Expr::Int(3..)]) => {
                    self.root(base, &self.piece(&degree), r"\sqrt[#]{#}")
                }
                _ => self.power(base, exponent),
            },
            (sym::Complex, [re, im]) => self.complex(items, [re, im]),
            (sym::Sqrt, [a]) => self.root(a, &self.piece(&Expr::Int(2)), r"\sqrt{#}"),
            (sym::Abs, [a]) => enclosed("|", a, "|"),
            (sym::Floor, [a]) => enclosed(r"\lfloor", a, r"\rfloor"),
            (sym::Ceil, [a]) => enclosed(r"\lceil", a, r"\rceil"),
            (sym::Conjugate, [a]) => self.rigid(
                Tex::template(r"\overline{#}", &[&a.tex], a.tex.width(), a.tex.height()),
                Level::Atom,
            )?,
            (sym::Factorial, [a]) => {
                let a = self.at(a, Level::Atom);
                Piece {
                    first: a.first,
                    ..Piece::new(Tex::row([a.tex, Tex::text("!", 0.3)]), Level::Power)
                }
            }
            (sym::Nth, [list, index]) => {
                let list = self.at(list, Level::Atom).tex;
                let grouped = Tex::template("{#}", &[&list], list.width(), list.height());
                let tex = self
                    .scripted(&grouped, "_{#}", &index.tex)
                    .filter(|tex| self.fits(tex))?;
                Piece::atom(tex, Edge::Other)
            }
            (sym::Bin, [n, k]) => {
                let template = if self.is_textbook {
                    r"\binom{#}{#}"
                } else {
                    r"{# \choose #}"
                };
                let width = n.tex.width().max(k.tex.width()) + 1.6;
                self.rigid(
                    Tex::template(template, &[&n.tex, &k.tex], width, 2.0),
                    Level::Atom,
                )?
            }
            _ => return None,
        })
    }

    fn operator(&self, head: Symbol, pieces: &[Piece]) -> Option<Piece> {
        match (infix(head), pieces) {
            (Some((sign, after_break, level)), [first, .., last]) => {
                let operands = match level {
                    Level::Relation if head == sym::Mod => Level::Product,
                    Level::Relation => Level::Sum,
                    Level::Implication => Level::Or,
                    _ => level,
                };
                let joint = Tex::joint(
                    sign,
                    "",
                    after_break,
                    if head == sym::Mod { 2.5 } else { 1.6 },
                );
                let tex = Tex::joined(
                    pieces.iter().map(|piece| self.at(piece, operands).tex),
                    &joint,
                );
                Some(Piece::spanning(
                    &self.at(first, operands),
                    [tex],
                    &self.at(last, operands),
                    level,
                ))
            }
            (_, [a]) if head == sym::Not => Some(Piece::new(
                Tex::row([Tex::text(r" \neg ", 0.7), self.at(a, Level::Relation).tex]),
                Level::Not,
            )),
            (_, [a, b])
                if !head.name().starts_with(is_name_part) && !head.name().starts_with('$') =>
            {
                let (a, b, sign) = (
                    self.at(a, Level::Product),
                    self.at(b, Level::Product),
                    as_text(&head.name()),
                );
                let sign = Tex::template(r"\mathbin{#}", &[&sign], sign.width() + 0.5, 1.0);
                Some(Piece::spanning(
                    &a,
                    [a.tex.clone(), sign, b.tex.clone()],
                    &b,
                    Level::Sum,
                ))
            }
            _ => None,
        }
    }

    /// A sign such as that of a sum, and the body that it acts on.
    fn running_on(&self, sign: Tex, body: &Piece, level: Level) -> Option<Piece> {
        let first = if sign.height() == 2.0 {
            Edge::Fraction
        } else {
            Edge::Word
        };
        let tex = Tex::row([sign.clone(), self.at(body, level).tex]);
        self.fits(&sign).then(|| Piece {
            first,
            ..Piece::new(tex, Level::Operator)
        })
    }

    fn derivative(
        &self,
        items: &[Expr],
        variable: &Piece,
        order: Option<&Piece>,
        body: &Piece,
    ) -> Option<Piece> {
        let inner = items
            .last()?
            .parts()
            .filter(|(head, _)| matches!(*head, sym::D | sym::Deriv));
        let is_mixed = inner
            .as_ref()
            .is_some_and(|(_, inner)| inner.first().map(Expr::symbol) != Some(items[0].symbol()));
        let d = if body.is_multivariate || is_mixed {
            r"\partial "
        } else {
            "d"
        };
        let order = order.map_or(Tex::markup(""), |order| {
            Tex::template("^{#}", &[&order.tex], order.tex.width(), 1.0)
        });
        let variable = self.at(variable, Level::Atom).tex;
        let width = 1.1 + variable.width() + order.width();
        let sign = Tex::template(
            &format!(r"\frac{{{d}#}}{{{d} ##}}"),
            &[&order, &variable, &order],
            width,
            2.0,
        );
        // Without brackets, the derivative of a product would read as that of its first factor.
        let level = if inner.is_some() {
            Level::Operator
        } else {
            Level::Function
        };
        Some(Piece {
            is_multivariate: is_mixed,
            ..self.running_on(sign, body, level)?
        })
    }

    fn calculus(&self, head: Symbol, items: &[Expr], pieces: &[Piece]) -> Option<Piece> {
        let small = |tex: &Tex| SCRIPT_SCALE * tex.width();
        match (head, pieces) {
            (sym::D | sym::Deriv, [variable, body]) => self.derivative(items, variable, None, body),
            (sym::D | sym::Deriv, [variable, order, body]) => {
                self.derivative(items, variable, Some(order), body)
            }
            (sym::Integrate, [variable, ends @ .., body]) => {
                let sign = match ends {
                    [] => Tex::template(r"\int ", &[], 1.2, 2.2),
                    [from, to] => {
                        let width = 1.4 + small(&from.tex).max(small(&to.tex));
                        Tex::template(r"\int _{#} ^{# } ", &[&from.tex, &to.tex], width, 2.2)
                    }
                    _ => return None,
                };
                let mut integral = self.running_on(sign, body, Level::Operator)?;
                let d = Tex::text(if self.is_textbook { r"\, d" } else { " d" }, 0.7);
                integral.tex = Tex::row([
                    integral.tex,
                    Tex::row([d, self.at(variable, Level::Atom).tex]),
                ]);
                Some(integral)
            }
            (sym::Sum | sym::Product, [variable, from, to, body]) => {
                let template = if head == sym::Sum {
                    r"\sum _{# = #} ^{#} "
                } else {
                    r"\prod _{# = #} ^{#} "
                };
                let width = 0.4
                    + (small(&variable.tex) + 0.6 + small(&from.tex))
                        .max(small(&to.tex))
                        .max(1.5);
                let sign =
                    Tex::template(template, &[&variable.tex, &from.tex, &to.tex], width, 3.0);
                self.running_on(sign, body, Level::Operator)
            }
            (sym::Limit, [variable, point, side @ .., body]) if side.len() < 2 => {
                let template = match side {
                    [] => r"\lim _{#\rightarrow #} ",
                    _ if items[2] == Expr::named("Left") => r"\lim _{#\rightarrow {#}^-} ",
                    _ => r"\lim _{#\rightarrow {#}^+} ",
                };
                let width = small(&variable.tex) + 1.6 + small(&point.tex);
                self.running_on(
                    Tex::template(template, &[&variable.tex, &point.tex], width, 1.6),
                    body,
                    Level::Operator,
                )
            }
            _ => None,
        }
    }

    /// `f'(x)`, or with several arguments the orders in brackets.
    fn primed(&self, items: &[Expr], [function, orders, arguments]: [&Piece; 3]) -> Option<Piece> {
        let (orders, arguments) = (&orders.inner[..], &arguments.inner[..]);
        let function = self.at(function, Level::Atom).tex;
        let function = Tex::template("{#}", &[&function], function.width(), 1.0);
        let marked = match items[1].arguments(sym::List) {
            Some([Expr::Int(order @ 1..=3)]) => Tex::row([
                function,
                Tex::text("'".repeat(order as usize), 0.3 * order as f64),
            ]),
            _ => self.scripted(&function, "^{#}", &self.arguments(orders))?,
        };
        let is_multivariate = arguments.len() > 1;
        self.fits(&marked).then(|| Piece {
            is_multivariate,
            ..self.applied(marked, arguments, Level::Atom)
        })
    }

    fn cases(&self, items: &[Expr], pieces: &[Piece]) -> Option<Piece> {
        let row = |(case, piece): (&Expr, &Piece)| {
            let [_, condition] = case.arguments(sym::List)?;
            let condition = match condition.truth() {
                Some(true) => Tex::text(r"\text{otherwise}", 4.3),
                _ => Tex::row([Tex::text(r"\text{if } ", 1.0), piece.inner[1].tex.clone()]),
            };
            Some(vec![piece.inner[0].tex.clone(), condition])
        };
        let rows: Vec<_> = items.iter().zip(pieces).map(row).collect::<Option<_>>()?;
        self.rigid(
            self.array(&rows, "ll").fenced(r"\{", ".", false),
            Level::Operator,
        )
    }

    fn hypergeometric(&self, upper: &[Piece], lower: &[Piece], argument: &Piece) -> Piece {
        let function = Tex::text(
            format!("{{}}_{{{}}}F_{{{}}}", upper.len(), lower.len()),
            1.8,
        );
        let group =
            |pieces: &[Piece]| Tex::joined(pieces.iter().map(|piece| piece.tex.clone()), &comma());
        let groups = Tex::joined(
            [group(upper), group(lower), argument.tex.clone()],
            &Tex::joint("; ", ";", "", 0.5),
        );
        Piece {
            first: Edge::Word,
            ..Piece::new(Tex::row([function, self.bracketed(&groups)]), Level::Atom)
        }
    }

    /// The notations that only a textbook has.
    fn special_function(&self, head: Symbol, items: &[Expr], pieces: &[Piece]) -> Option<Piece> {
        let e = || Tex::text(r"\mathrm{e}", 0.45);
        match (&*head.name(), pieces) {
            ("Exp", [_]) if items[0].is_one() => Some(Piece::atom(e(), Edge::Other)),
            ("Exp", [a]) => Some(Piece::new(
                self.scripted(&e(), "^{#}", &a.tex)?,
                Level::Power,
            )),
            ("^", [base, exponent])
                if items[1].small().is_some_and(|n| n > 0)
                    && items[0].head().is_some_and(is_circular) =>
            {
                let function = self.scripted(&command(items[0].head()?)?, "^{#}", &exponent.tex)?;
                Some(self.applied(function, &base.inner[..], Level::Function))
            }
            ("^", [base, exponent])
                if items[0]
                    .symbol()
                    .is_some_and(|name| name.name().ends_with('\'')) =>
            {
                let grouped = Tex::template("{#}", &[&base.tex], base.tex.width(), 1.0);
                Some(self.power(&Piece::new(grouped, Level::Atom), exponent))
            }
            ("Derivative", [function, orders, arguments])
                if items[1..].iter().all(Expr::is_list) =>
            {
                self.primed(items, [function, orders, arguments])
            }
            ("<-", [name, value]) => {
                let arrow = Tex::joint(r"\leftarrow ", "", r"{\leftarrow}\; ", 1.6);
                Some(Piece::spanning(
                    name,
                    [name.tex.clone(), arrow, value.tex.clone()],
                    value,
                    Level::Relation,
                ))
            }
            ("Piecewise", [_, ..]) => self.cases(items, pieces),
            ("Hypergeometric", [upper, lower, argument])
                if items[..2].iter().all(Expr::is_list) =>
            {
                Some(self.hypergeometric(&upper.inner, &lower.inner, argument))
            }
            ("Surd", [radicand, degree]) if degree.tex.width() < 8.0 => {
                Some(self.root(radicand, degree, r"\sqrt[{#}]{#}"))
            }
            ("PolyGamma" | "DiracDelta", [first, second]) => {
                let (letter, order, x) = if head.name().starts_with('P') {
                    (r"\psi", first, second)
                } else {
                    (r"\delta", second, first)
                };
                let function =
                    self.scripted(&Tex::text(letter, 0.7), "^{#}", &self.arguments([order]))?;
                Some(self.applied(function, [x], Level::Atom))
            }
            ("EllipticF" | "EllipticE", [amplitude, parameter]) => {
                let letter = Tex::text(&head.name()["Elliptic".len()..], 0.8);
                let inner = Tex::row([
                    amplitude.tex.clone(),
                    Tex::joint(r"\mid ", r"\;|", "", 0.9),
                    parameter.tex.clone(),
                ]);
                Some(Piece::new(
                    Tex::row([letter, self.bracketed(&inner)]),
                    Level::Atom,
                ))
            }
            ("RootOf", [polynomial, _, index]) => {
                let function =
                    self.scripted(&Tex::text(r"\operatorname{root}", 2.2), "_{#}", &index.tex)?;
                Some(self.applied(function, [polynomial], Level::Function))
            }
            ("RootSum", [polynomial, variable, body]) => {
                let width = SCRIPT_SCALE * (variable.tex.width() + polynomial.tex.width()) + 2.5;
                let sign = Tex::template(
                    r"\sum _{#\,:\, # = 0} ",
                    &[&variable.tex, &polynomial.tex],
                    width,
                    3.0,
                );
                self.running_on(sign, body, Level::Operator)
            }
            _ => self
                .lettered(head, pieces)
                .or_else(|| Some(self.applied(names::word(head)?, pieces, Level::Function))),
        }
    }

    /// As in `J_n(x)`.
    fn lettered(&self, head: Symbol, pieces: &[Piece]) -> Option<Piece> {
        let (mut function, index) = names::letter(head, pieces.len())?;
        let mut arguments = pieces.to_vec();
        if let Some(index) = index {
            function = self.scripted(&function, "_{#}", &arguments.remove(index).tex)?;
        }
        if arguments.is_empty() {
            return Some(Piece::atom(function, Edge::Other));
        }
        Some(self.applied(function, &arguments, Level::Atom))
    }
}
