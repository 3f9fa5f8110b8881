//! Showing results, and writing them in other notations.

use crate::eval::Bundle;
use crate::library::prelude::*;
use crate::render::code::Language;
use crate::render::open_math::Dictionary;
use crate::render::{pretty, tex};
use crate::syntax::Printer;

const LONGEST_RESULT: usize = 4_000_000;
const SHOWN_OF_LONG_RESULT: usize = 10_000;

/// A value as a front end shows it.
pub fn present(ev: &Evaluator, value: &Expr) -> Bundle {
    let mut text = Printer::new(&ev.operators).excerpt(value, LONGEST_RESULT + 100);
    if text.len() > LONGEST_RESULT {
        text.truncate(text.floor_char_boundary(SHOWN_OF_LONG_RESULT));
        text.push_str(
            "...\n(The result is longer than 4 MB, so it is shortened here. % holds all of it.)",
        );
    }
    let latex = (!ev.memory.is_plain_text)
        .then(|| tex::typeset(value, &ev.operators))
        .flatten();
    Bundle {
        text,
        latex,
        svg: None,
    }
}

functions! { "Output forms", ev;
    /// Shows a value from the middle of a cell, as a result is shown.
    /// Display(x^2/2) ==> True
    fn Display(value: Expr) {
        let bundle = present(ev, &value);
        if ev.is_output_redirected() { ev.write(&(bundle.text + "\n"))? } else { ev.host.display(bundle)? }
    }

    /// Switches the typesetting of results on or off.
    /// Typeset(False) ==> True
    fn Typeset(is_on: bool) { ev.memory.is_plain_text = !is_on }

    /// A formula in LaTeX.
    /// TeXForm(x^2+1) ==> "$x ^{2} + 1$"
    fn TeXForm(expr: Expr) { tex::classic(&expr) }

    /// Draws a formula with characters.
    /// PrettyForm(x^2/2) ==> True
    fn PrettyForm(expr: Expr) { ev.write(&pretty::pretty(&expr, &ev.operators))? }

    /// Draws a formula as it is written, and its value.
    /// EvalFormula(1/2+1/3) ==> True
    fn EvalFormula(expr: Code) {
        let equation = Expr::call(sym::Same, [expr.source(), ev.eval(&expr)?]);
        ev.write(&pretty::pretty(&equation, &ev.operators))?
    }

    /// A formula in C.
    /// CForm(x^2+Ln(y)) ==> "pow(x, 2) + log(y)"
    fn CForm(expr: Expr) { Language::C.write(&expr) }

    /// Whether C has every function in a formula, apart from those in a list.
    /// IsCFormable(g(x), {g}) ==> True
    fn IsCFormable(expr: Expr, others: Option<List>) {
        Language::C.can_write(&expr, others.as_deref().map_or(&[], |list| list))
    }

    /// A formula in R.
    /// RForm(x^2+Ln(y)) ==> "x ^ 2 + log(y)"
    fn RForm(expr: Expr) { Language::R.write(&expr) }

    /// Whether R has every function in a formula, apart from those in a list.
    /// IsRFormable(g(x)) ==> False
    fn IsRFormable(expr: Expr, others: Option<List>) {
        Language::R.can_write(&expr, others.as_deref().map_or(&[], |list| list))
    }

    /// Writes an expression as OpenMath.
    /// OMForm(x+1) ==> True
    fn OMForm(expr: Expr) { ev.write(&Dictionary(&ev.memory.open_math).write(&expr))? }

    /// Reads an OpenMath object from the current input.
    /// FromString(ToString() OMForm(x+1)) OMRead() ==> x+1
    fn OMRead() {
        let input = ev.streams.input()?;
        let (value, length) =
            Dictionary(&ev.memory.open_math).read(input.rest()).or_else(|reason| fail(format!("OMRead: {reason}")))?;
        input.position += length;
        value
    }

    /// Gives a function or a constant a symbol in an OpenMath dictionary.
    /// OMDef("Twice", "demo", "twice") ==> True
    fn OMDef(name: Name, dictionary: Str, symbol: Str) {
        ev.memory.open_math.push([name.to_string(), dictionary.to_string(), symbol.to_string()])
    }
}
