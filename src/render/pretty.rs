//! Formulas in two dimensions, drawn with characters.

use crate::algebra::matrix::Matrix;
use crate::expr::{Expr, sym};
use crate::halt;
use crate::syntax::{Fixity, LOOSEST, Operators, Printer};

/// Lines of one width. The baseline is the one that lines up with the neighbours.
struct Block {
    lines: Vec<String>,
    baseline: usize,
}

impl Block {
    fn of(text: &str) -> Self {
        Self {
            lines: vec![text.to_owned()],
            baseline: 0,
        }
    }

    fn width(&self) -> usize {
        self.lines[0].chars().count()
    }

    fn row(blocks: impl IntoIterator<Item = Self>) -> Self {
        let blocks: Vec<_> = blocks.into_iter().collect();
        let above = blocks.iter().map(|block| block.baseline).max().unwrap_or(0);
        let below = blocks
            .iter()
            .map(|block| block.lines.len() - block.baseline)
            .max()
            .unwrap_or(1);
        halt::check_text(blocks.iter().map(Self::width).sum::<usize>() * (above + below));
        let part = |block: &Self, line: usize| {
            let own = (line + block.baseline)
                .checked_sub(above)
                .and_then(|at| block.lines.get(at));
            own.cloned().unwrap_or_else(|| " ".repeat(block.width()))
        };
        Self {
            lines: (0..above + below)
                .map(|line| blocks.iter().map(|block| part(block, line)).collect())
                .collect(),
            baseline: above,
        }
    }

    /// One above the other, centred or else flush left.
    fn column(blocks: Vec<Self>, is_centred: bool) -> Self {
        let width = blocks.iter().map(Self::width).max().unwrap_or(0);
        let pad = |line: String| {
            if is_centred {
                format!("{line:^width$}")
            } else {
                format!("{line:width$}")
            }
        };
        if width > usize::from(u16::MAX) {
            halt::too_large("a formula may be drawn at most 65535 characters wide");
        }
        let lines: Vec<_> = blocks
            .into_iter()
            .flat_map(|block| block.lines)
            .map(pad)
            .collect();
        Self {
            baseline: lines.len() / 2,
            lines,
        }
    }

    fn bracketed(mut self) -> Self {
        let last = self.lines.len() - 1;
        for (at, line) in self.lines.iter_mut().enumerate() {
            let (open, close) = match at {
                _ if last == 0 => ('(', ')'),
                0 => ('/', '\\'),
                _ if at == last => ('\\', '/'),
                _ => ('|', '|'),
            };
            *line = format!("{open} {line} {close}");
        }
        self
    }

    fn separated(
        blocks: impl Iterator<Item = Self>,
        separator: &str,
    ) -> impl Iterator<Item = Self> {
        blocks
            .flat_map(move |block| [Self::of(separator), block])
            .skip(1)
    }

    /// Rows with a blank line around each, in tall brackets.
    fn stacked(rows: impl Iterator<Item = Self>) -> Self {
        Self::column(
            rows.flat_map(|row| [Self::of(""), row])
                .chain([Self::of("")])
                .collect(),
            false,
        )
        .bracketed()
    }
}

struct Layout<'a>(&'a Operators);

impl Layout<'_> {
    fn list(&self, list: &Expr, items: &[Expr]) -> Block {
        let Some(matrix) = Matrix::from_expr(list) else {
            return Block::stacked(items.iter().map(|item| self.block(item, LOOSEST)));
        };
        let cells: Vec<Vec<_>> = matrix
            .rows()
            .map(|row| {
                row.iter()
                    .map(|entry| self.block(entry, LOOSEST).bracketed())
                    .collect()
            })
            .collect();
        let widths: Vec<_> = (0..matrix.width())
            .map(|at| cells.iter().map(|row| row[at].width()).max().unwrap_or(0))
            .collect();
        let padded = |(cell, width): (Block, &usize)| {
            let gap = Block::of(&" ".repeat(width + 1 - cell.width()));
            [cell, gap]
        };
        Block::stacked(
            cells
                .into_iter()
                .map(|row| Block::row(row.into_iter().zip(&widths).flat_map(padded))),
        )
    }

    /// In brackets if it binds more loosely than `allowed`.
    fn block(&self, expr: &Expr, allowed: i64) -> Block {
        let Some(call) = expr.as_call() else {
            let atom = Block::of(&Printer::new(self.0).print(expr).replace('\n', "\\n"));
            return if allowed < 40 && expr.number_sign() == Some(-1) {
                atom.bracketed()
            } else {
                atom
            };
        };
        let (head, name) = (call.head(), call.head().name());
        let operator = |fixity| self.0.get(head, fixity);
        let (block, precedence) = call.descend(|| match (head, &call.items()[..]) {
            (sym::List, items @ [_, ..]) => (self.list(expr, items), 0),
            (sym::Divide, [numer, denom]) => {
                let (above, below) = (self.block(numer, LOOSEST), self.block(denom, LOOSEST));
                let (baseline, line) = (
                    above.lines.len(),
                    Block::of(&"-".repeat(above.width().max(below.width()))),
                );
                (
                    Block {
                        baseline,
                        ..Block::column(vec![above, line, below], true)
                    },
                    30,
                )
            }
            (sym::Power, [base, exponent]) => {
                let (base, exponent) = (self.block(base, 0), self.block(exponent, LOOSEST));
                let (baseline, gap) = (
                    exponent.lines.len() + base.baseline,
                    Block::of(&" ".repeat(base.width())),
                );
                (
                    Block {
                        baseline,
                        ..Block::column(vec![Block::row([gap, exponent]), base], false)
                    },
                    20,
                )
            }
            (_, [left, right]) if let Some(infix) = operator(Fixity::Infix) => {
                let sign = Block::of(&format!(" {name} "));
                (
                    Block::row([
                        self.block(left, infix.left),
                        sign,
                        self.block(right, infix.right),
                    ]),
                    infix.precedence,
                )
            }
            (_, [only]) if let Some(postfix) = operator(Fixity::Postfix) => (
                Block::row([self.block(only, 0), Block::of(&name)]),
                postfix.precedence,
            ),
            (_, items) => {
                let arguments = Block::row(Block::separated(
                    items.iter().map(|item| self.block(item, LOOSEST)),
                    " , ",
                ));
                (
                    Block::row([Block::of(&name), arguments.bracketed()]),
                    operator(Fixity::Prefix).map_or(0, |_| 30),
                )
            }
        });
        if precedence > allowed {
            block.bracketed()
        } else {
            block
        }
    }
}

/// With a blank line before and after.
pub fn pretty(expr: &Expr, operators: &Operators) -> String {
    let lines = Layout(operators).block(expr, i64::MAX).lines;
    format!(
        "\n{}\n",
        lines
            .iter()
            .map(|line| line.trim_end().to_owned() + "\n")
            .collect::<String>()
    )
}
