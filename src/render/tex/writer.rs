//! Arithmetic in LaTeX, with no more brackets than it needs. Each part of an expression is visited once.

use std::rc::Rc;

use super::layout::{SCRIPT_SCALE, Tex, tallest};
use super::names::{self, as_text};
use super::piece::{Edge, Level, Piece};
use crate::expr::{Expr, Symbol, sym};
use crate::halt;
use crate::syntax::atom_text;

const DIGIT_WIDTH: f64 = 0.5;

pub struct Writer {
    /// As a textbook sets it, with breaks where it is wide. Otherwise it is as `TeXForm` writes it.
    pub is_textbook: bool,
}

fn plus() -> Tex {
    Tex::joint(" + ", "", r"{+}\: ", 1.25)
}

fn minus() -> Tex {
    Tex::joint(" - ", "", r"{-}\: ", 1.25)
}

pub fn comma() -> Tex {
    Tex::joint(", ", ",", "", 0.45)
}

/// Repeated derivatives in one variable, as one of higher order. `None` unless there are several.
fn with_one_order(expr: &Expr) -> Option<Expr> {
    let [variable, mut body] = expr.arguments(sym::Deriv)?;
    let mut order = 1;
    while let Some([same, inner]) = body.arguments(sym::Deriv)
        && same == variable
    {
        halt::poll();
        (order, body) = (order + 1, inner);
    }
    (order > 1).then(|| Expr::call(sym::Deriv, [variable, Expr::Int(order), body]))
}

impl Writer {
    /// Whether something rigid may stay as it is.
    pub(super) fn fits(&self, tex: &Tex) -> bool {
        !self.is_textbook || !tex.is_wide()
    }

    pub(super) fn bracketed(&self, tex: &Tex) -> Tex {
        tex.fenced("(", ")", self.is_textbook)
    }

    /// In brackets, if it holds together less tightly than this.
    pub(super) fn at(&self, piece: &Piece, level: Level) -> Piece {
        if piece.level < level {
            Piece::new(self.bracketed(&piece.tex), Level::Atom)
        } else {
            piece.clone()
        }
    }

    pub fn piece(&self, expr: &Expr) -> Piece {
        match expr {
            Expr::Symbol(symbol) => self.symbol(*symbol),
            Expr::Text(text) => Piece::atom(as_text(text.as_str()), Edge::Word),
            Expr::Object(object) => self.piece(&object.appearance()),
            Expr::Call(_)
                if self.is_textbook
                    && let Some(joined) = with_one_order(expr) =>
            {
                self.piece(&joined)
            }
            Expr::Call(call) => {
                let items = call.items();
                let pieces: Vec<_> =
                    call.descend(|| items.iter().map(|item| self.piece(item)).collect());
                let mut piece = match call.head() {
                    sym::List => Piece::new(self.list(&items, &pieces), Level::Atom),
                    head => self.call(head, &items, &pieces),
                };
                piece.is_multivariate |= pieces.iter().any(|inner| inner.is_multivariate);
                piece.inner = pieces
                    .into_iter()
                    .map(|inner| Piece {
                        inner: Rc::default(),
                        ..inner
                    })
                    .collect();
                piece
            }
            _ => self.number(&atom_text(expr)),
        }
    }

    fn symbol(&self, symbol: Symbol) -> Piece {
        match symbol {
            // Constants are upright, which tells them from the variables `i` and `e`.
            sym::I if self.is_textbook => Piece::atom(Tex::text(r"\mathrm{i}", 0.3), Edge::Other),
            sym::I => Piece::atom(Tex::text(r"\imath ", 0.35), Edge::Other),
            _ if self.is_textbook && &*symbol.name() == "pi" => {
                Piece::atom(Tex::text(r"\mathit{pi}", 0.9), Edge::Word)
            }
            _ => Piece::atom(
                names::name(symbol),
                if names::is_word(symbol) {
                    Edge::Word
                } else {
                    Edge::Other
                },
            ),
        }
    }

    /// Long runs of digits may break anywhere.
    fn digits(text: &str) -> Piece {
        let run = |digits: &[u8]| {
            Tex::text(
                String::from_utf8_lossy(digits),
                DIGIT_WIDTH * digits.len() as f64,
            )
        };
        Piece::atom(
            Tex::row(text.as_bytes().chunks(60).map(run).collect::<Vec<_>>()),
            Edge::Digit,
        )
    }

    fn number(&self, text: &str) -> Piece {
        if let Some(magnitude) = text.strip_prefix('-') {
            return self.negated(&self.number(magnitude));
        }
        let Some((mantissa, exponent)) = scientific(text) else {
            return Self::digits(text);
        };
        let (mantissa, exponent) = (Self::digits(&mantissa), exponent.to_string());
        let width = 2.3 + SCRIPT_SCALE * (0.3 + DIGIT_WIDTH * exponent.len() as f64);
        let sign = if self.is_textbook { "times" } else { "cdot" };
        let power = Tex::text(format!(r"\{sign} 10^{{{exponent}}}"), width);
        let last = Piece::atom(power.clone(), Edge::Word);
        Piece::spanning(
            &mantissa,
            [mantissa.tex.clone(), power],
            &last,
            Level::Product,
        )
    }

    pub(super) fn negated(&self, piece: &Piece) -> Piece {
        let magnitude = self.at(piece, Level::Operator);
        Piece {
            first: Edge::Minus,
            last: magnitude.last,
            magnitude: Some(Box::new(magnitude.clone())),
            ..Piece::new(
                Tex::row([Tex::text(" - ", 0.8), magnitude.tex]),
                Level::Negative,
            )
        }
    }

    pub(super) fn sum(&self, left: &Piece, right: &Piece) -> Piece {
        if let Some(magnitude) = &right.magnitude {
            return self.difference(left, magnitude);
        }
        let (left, right) = (self.at(left, Level::Sum), self.at(right, Level::Sum));
        // A sum that starts with a minus sign brings its own joint.
        let joint = if right.first == Edge::Minus {
            Tex::joint("", "", "", 0.45)
        } else {
            plus()
        };
        Piece::spanning(
            &left,
            [left.tex.clone(), joint, right.tex.clone()],
            &right,
            Level::Sum,
        )
    }

    pub(super) fn difference(&self, left: &Piece, right: &Piece) -> Piece {
        let (left, right) = (self.at(left, Level::Sum), self.at(right, Level::Operator));
        Piece::spanning(
            &left,
            [left.tex.clone(), minus(), right.tex.clone()],
            &right,
            Level::Sum,
        )
    }

    pub(super) fn product(&self, left: &Piece, right: &Piece) -> Piece {
        if let Some(magnitude) = left.magnitude.as_deref().filter(|_| self.is_textbook) {
            return self.negated(&self.product(magnitude, right));
        }
        let is_monomial = left.is_monomial && right.is_monomial && right.first != Edge::Digit;
        let left = self.at(
            left,
            if left.last == Edge::OpenArgument {
                Level::Atom
            } else {
                Level::Product
            },
        );
        // A sum or an integral needs no brackets after a factor. It starts with its sign, unlike a wide quotient.
        let runs_on =
            self.is_textbook && right.level == Level::Operator && right.first != Edge::Other;
        let right = self.at(
            right,
            if runs_on {
                Level::Operator
            } else {
                Level::Product
            },
        );
        let whole = match (left.last, right.first) {
            (_, Edge::Digit) | (Edge::Digit, Edge::Fraction) => r"\cdot ",
            (Edge::Word, _) | (_, Edge::Word) if self.is_textbook => r"\, ",
            _ => " ",
        };
        let joint = if right.tex.width() > 8.0 || whole.contains("cdot") {
            Tex::joint(whole, "", r"{\cdot}\: ", 0.75)
        } else {
            Tex::text(whole, 0.1)
        };
        let level = if runs_on {
            Level::Operator
        } else {
            Level::Product
        };
        Piece {
            is_monomial,
            ..Piece::spanning(
                &left,
                [left.tex.clone(), joint, right.tex.clone()],
                &right,
                level,
            )
        }
    }

    pub(super) fn fraction(&self, numerator: &Piece, denominator: &Piece) -> Piece {
        if let Some(magnitude) = numerator.magnitude.as_deref().filter(|_| self.is_textbook) {
            return self.negated(&self.fraction(magnitude, denominator));
        }
        let (above, below) = (&numerator.tex, &denominator.tex);
        let width = above.width().max(below.width()) + 0.45;
        let stacked = Tex::template(
            r"\frac{#}{#} ",
            &[above, below],
            width,
            above.height() + below.height(),
        );
        if self.fits(&stacked) {
            return Piece {
                first: Edge::Fraction,
                ..Piece::new(stacked, Level::Fraction)
            };
        }
        // It counts as running on to the right, so that a next factor cannot read as part of the denominator.
        let (above, below) = (
            self.at(numerator, Level::Product),
            self.at(denominator, Level::Power),
        );
        let slash = Tex::joint(r"\,\big/\, ", "", r"\big/\, ", 1.0);
        Piece::new(Tex::row([above.tex, slash, below.tex]), Level::Operator)
    }

    pub(super) fn complex(&self, parts: &[Expr], [real, imaginary]: [&Piece; 2]) -> Piece {
        let unit = self.symbol(sym::I);
        let imaginary = match (&parts[1], &imaginary.magnitude) {
            (Expr::Int(1), _) => unit,
            (Expr::Int(-1), _) => self.negated(&unit),
            (_, Some(magnitude)) => self.negated(&self.product(magnitude, &unit)),
            _ => self.product(imaginary, &unit),
        };
        if parts[0].is_zero() {
            imaginary
        } else if self.is_textbook {
            self.sum(real, &imaginary)
        } else {
            self.sum(&imaginary, real)
        }
    }

    /// A base with an index or an exponent, for which `template` has a `#`. `None` if the script is too wide.
    pub(super) fn scripted(&self, base: &Tex, template: &str, script: &Tex) -> Option<Tex> {
        let height = 1.0 + 0.3 * (script.height() - 1.0);
        let script = Tex::template(
            template,
            &[script],
            SCRIPT_SCALE * script.width() + 0.1,
            height,
        );
        let whole = Tex::rigid(
            [base.clone(), script.clone()],
            base.width() + script.width(),
            tallest([base, &script]),
        );
        if self.fits(&whole) {
            return Some(whole);
        }
        // A wide base has brackets that can break, and the script follows the last.
        (base.is_wide() && script.width() < 8.0).then(|| Tex::row([base.clone(), script]))
    }

    pub(super) fn root(&self, radicand: &Piece, degree: &Piece, template: &str) -> Piece {
        let inner = &radicand.tex;
        let items: &[&Tex] = if template.contains('[') {
            &[&degree.tex, inner]
        } else {
            &[inner]
        };
        let root = Tex::template(
            template,
            items,
            inner.width() + 1.1 + degree.tex.width() / 4.0,
            inner.height(),
        );
        if self.fits(&root) {
            return Piece::new(root, Level::Power);
        }
        let exponent = Tex::row([Tex::text("1/", 1.0), self.at(degree, Level::Atom).tex]);
        self.power(radicand, &Piece::new(exponent, Level::Product))
    }

    pub(super) fn power(&self, base: &Piece, exponent: &Piece) -> Piece {
        let bare = self.at(base, Level::Atom);
        let template = if self.is_textbook { "^{#}" } else { " ^{#}" };
        if let Some(tex) = self.scripted(&bare.tex, template, &exponent.tex) {
            return Piece {
                first: bare.first,
                is_monomial: bare.is_monomial,
                ..Piece::new(tex, Level::Power)
            };
        }
        let exponent = self.at(exponent, Level::Atom);
        let caret = Tex::joint(r"\mathbin{\hat{\ }}", "", r"\hat{\ }\, ", 1.0);
        Piece::spanning(
            &bare,
            [bare.tex.clone(), caret, exponent.tex.clone()],
            &exponent,
            Level::Product,
        )
    }

    /// Rows of cells in an array with these alignments, such as `cc`.
    pub(super) fn array(&self, rows: &[Vec<Tex>], alignments: &str) -> Tex {
        let column_width = |column: usize| {
            rows.iter()
                .map(|row| row[column].width())
                .fold(0.0, f64::max)
                + 1.0
        };
        let width = (0..alignments.len()).map(column_width).sum();
        let height = rows.iter().map(tallest).sum();
        let is_tall = self.is_textbook && rows.iter().any(|row| tallest(row) > 1.5);
        let lines = rows
            .iter()
            .map(|row| Tex::joined(row.iter().cloned(), &Tex::markup(" & ")));
        let body = Tex::joined(
            lines,
            &Tex::markup(if is_tall { r" \\[0.4em] " } else { r" \\ " }),
        );
        Tex::template(
            &format!(r"\begin{{array}}{{{alignments}}} # \end{{array}} "),
            &[&body],
            width,
            height,
        )
    }

    fn braced(&self, items: impl IntoIterator<Item = Tex>) -> Tex {
        if self.is_textbook {
            Tex::joined(items, &Tex::joint(r",\, ", ",", "", 0.65)).fenced(r"\{", r"\}", true)
        } else {
            self.bracketed(&Tex::joined(items, &comma()))
        }
    }

    /// A matrix that is too wide is set as the list of its rows.
    /// The solutions of a system are tuples in round brackets, and a single one needs none.
    fn list(&self, items: &[Expr], pieces: &[Piece]) -> Tex {
        let texts = |pieces: &[Piece]| {
            pieces
                .iter()
                .map(|piece| piece.tex.clone())
                .collect::<Vec<_>>()
        };
        let is_filled_list =
            |(item, piece): (&Expr, &Piece)| item.is_list() && !piece.inner.is_empty();
        if items.is_empty() || !items.iter().zip(pieces).all(is_filled_list) {
            return self.braced(texts(pieces));
        }
        let rows: Vec<_> = pieces.iter().map(|row| texts(&row.inner)).collect();
        let entries: Vec<_> = items
            .iter()
            .flat_map(|row| row.items_or_itself().to_vec())
            .collect();
        if self.is_textbook && entries.iter().all(|entry| entry.has_head(sym::Equation)) {
            let tuple =
                |row: &Vec<Tex>| Tex::joined(row.clone(), &Tex::joint(r",\; ", ",", "", 0.75));
            return match &rows[..] {
                [only] => self.braced([tuple(only)]),
                _ => self.braced(rows.iter().map(|row| self.bracketed(&tuple(row)))),
            };
        }
        let is_data = self.is_textbook && entries.iter().any(Expr::is_list_or_equation);
        if !is_data && rows.iter().all(|row| row.len() == rows[0].len()) {
            let matrix = self
                .array(&rows, &"c".repeat(rows[0].len()))
                .fenced("(", ")", false);
            if self.fits(&matrix) {
                return matrix;
            }
        }
        // Braces within braces are hard to match by eye, so the inner lists are round.
        self.braced(
            rows.into_iter()
                .map(|row| self.bracketed(&Tex::joined(row, &comma()))),
        )
    }
}

/// For a decimal with an exponent: its digits with one before the point, and the exponent that goes with those.
fn scientific(text: &str) -> Option<(String, i128)> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = format!("{whole}{fraction}");
    let digits = all.trim_start_matches('0');
    let exponent = exponent.parse::<i64>().ok()?;
    if digits.is_empty() {
        return Some(("0".to_owned(), exponent.into()));
    }
    let shift = whole.len() as i128 - (all.len() - digits.len()) as i128 - 1;
    let (first, rest) = digits.split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    Some((
        format!("{first}{point}{rest}"),
        i128::from(exponent) + shift,
    ))
}
