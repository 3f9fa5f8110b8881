//! Showing results, and writing them in other notations.

use crate::eval::{Bundle, Error, Sink};
use crate::library::prelude::*;
use crate::render::code::Language;
use crate::render::open_math::{Dictionary, Entry, xml};
use crate::render::{pretty, tex};
use crate::syntax::{Printer, atom_text};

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
        latex,
        ..Bundle::plain(text)
    }
}

/// A cell's result, through the function that `PrettyPrinter'Set` has named, if any.
pub fn present_by_printer(ev: &mut Evaluator, value: &Expr) -> Result<Bundle> {
    let Some(printer) = ev.memory.printer.as_ref().and_then(Expr::symbol) else {
        return Ok(present(ev, value));
    };
    let print = |ev: &mut Evaluator| ev.call(printer, std::slice::from_ref(value));
    let (given, written) = ev.writing_to(Sink::Text(String::new()), print)?;
    let text = match given.as_text() {
        _ if !written.is_empty() => written.trim_matches('\n'),
        Some(text) => text,
        None => return Ok(present(ev, value)),
    };
    Ok(Bundle {
        text: text.to_owned(),
        ..Bundle::default()
    })
}

/// Draws a formula, in slices if it is wider than the user allows.
fn draw(ev: &mut Evaluator, formula: &Expr) -> Result<()> {
    let drawing = pretty::pretty(formula, &ev.operators);
    let Some(width) = ev.memory.formula_width else {
        return ev.write(&drawing);
    };
    let lines: Vec<Vec<char>> = drawing
        .trim_matches('\n')
        .lines()
        .map(|line| line.chars().collect())
        .collect();
    for start in (0..lines.iter().map(Vec::len).max().unwrap_or(0)).step_by(width) {
        ev.poll()?;
        for line in &lines {
            let slice: String = line.iter().skip(start).take(width).collect();
            ev.write(&format!("\n{}", slice.trim_end()))?;
        }
        ev.write("\n")?;
    }
    ev.write("\n")
}

/// A formula as code, with a note on whatever does not carry over.
fn export(ev: &mut Evaluator, language: Language, formula: &Expr) -> String {
    let export = language.export(formula);
    // The user will know of a function of their own.
    for function in export.missing {
        if !ev.functions.natives(function).is_empty() {
            ev.note(format!(
                "this call of {function} has no counterpart in {}",
                language.name()
            ));
        }
    }
    for remark in export
        .obstacles
        .into_iter()
        .chain(export.cautions.into_iter().map(String::from))
    {
        ev.note(remark);
    }
    export.text
}

fn is_formable(language: Language, formula: &Expr, given: Option<List>) -> bool {
    let export = language.export(formula);
    let given: Vec<_> = given
        .iter()
        .flat_map(|list| list.iter())
        .filter_map(Expr::name)
        .collect();
    export.obstacles.is_empty()
        && export
            .missing
            .iter()
            .all(|function| given.contains(function))
}

/// Does some work with the OpenMath symbols that are known now.
fn translating(
    ev: &mut Evaluator,
    work: impl FnOnce(&mut Dictionary<Error>) -> Result<Expr>,
) -> Result<Expr> {
    let entries = ev.memory.open_math.clone();
    let mut holds = |condition: &Expr| Ok(ev.evaluate(condition)?.is(sym::True));
    work(&mut Dictionary {
        entries: &entries,
        holds: &mut holds,
    })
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
    fn PrettyForm(expr: Expr) { draw(ev, &expr)? }

    /// Sets the width beyond which `PrettyForm` goes on below. It starts as `Infinity`.
    /// [ SetFormulaMaxWidth(72); FormulaMaxWidth(); ] ==> 72
    fn SetFormulaMaxWidth(width: Expr) {
        ev.memory.formula_width = match width {
            Expr::Int(width @ 1..) => Some(width as usize),
            Expr::Symbol(sym::Infinity) => None,
            _ => return Err(wrong(1, "a positive integer or Infinity")),
        }
    }

    /// The width beyond which `PrettyForm` goes on below.
    /// FormulaMaxWidth() ==> Infinity
    fn FormulaMaxWidth() { ev.memory.formula_width.map_or(Expr::INFINITY, Expr::from) }

    /// Names a function that shows each result, by writing it or by giving a string. With no name, results are as usual.
    /// PrettyPrinter'Set() ==> True
    fn "PrettyPrinter'Set"(function: Option<Name>) { ev.memory.printer = function.map(|name| name.0.into()) }

    /// The name of the function that shows each result, or `""`.
    /// PrettyPrinter'Get() ==> ""
    fn "PrettyPrinter'Get"() { ev.memory.printer.as_ref().map(atom_text).unwrap_or_default() }

    /// Names a function, such as `LispRead`, that reads each later cell. With no name, cells are read as usual.
    /// PrettyReader'Set() ==> True
    fn "PrettyReader'Set"(function: Option<Name>) { ev.memory.reader = function.map(|name| name.0.into()) }

    /// The name of the function that reads each cell, or `""`.
    /// PrettyReader'Get() ==> ""
    fn "PrettyReader'Get"() { ev.memory.reader.as_ref().map(atom_text).unwrap_or_default() }

    /// Writes a value on a line, as a result is written.
    /// DefaultPrint(x+1) ==> True
    fn DefaultPrint(value: Expr) { ev.write(&(ev.print(&value) + "\n"))? }

    /// Draws a formula as it is written, and its value.
    /// EvalFormula(1/2+1/3) ==> True
    fn EvalFormula(expr: Code) {
        let equation = Expr::call(sym::Same, [expr.source(), ev.eval(&expr)?]);
        draw(ev, &equation)?
    }

    /// A formula in C99, for `<math.h>` and variables of type `double`.
    /// CForm(x^2+Ln(y)) ==> "pow(x, 2) + log(y)"
    fn CForm(expr: Expr) { export(ev, Language::C, &expr) }

    /// Whether a formula compiles as C under its own names, given the functions in a list.
    /// IsCFormable(g(x), {g}) ==> True
    fn IsCFormable(expr: Expr, others: Option<List>) { is_formable(Language::C, &expr, others) }

    /// A formula in R.
    /// RForm(x^2+Ln(y)) ==> "x ^ 2 + log(y)"
    fn RForm(expr: Expr) { export(ev, Language::R, &expr) }

    /// Whether a formula runs as R under its own names, given the functions in a list.
    /// IsRFormable(g(x)) ==> False
    fn IsRFormable(expr: Expr, others: Option<List>) { is_formable(Language::R, &expr, others) }

    /// A formula in Python, for NumPy as `np` and `scipy.special`. It works on arrays too.
    /// PythonForm(x^2+Erf(y)) ==> "x**2 + scipy.special.erf(y)"
    fn PythonForm(expr: Expr) { export(ev, Language::Python, &expr) }

    /// Writes an expression as OpenMath.
    /// OMForm(x+1) ==> True
    fn OMForm(expr: Expr) {
        let object = translating(ev, |dictionary| dictionary.encode(&expr))?;
        ev.write(&xml::write(&object))?
    }

    /// Reads an OpenMath object from the current input. An unknown symbol becomes `OMS("dictionary", "name")`.
    /// FromString(ToString() OMForm(x+1)) OMRead() ==> x+1
    fn OMRead() {
        let input = ev.streams.input()?;
        let (object, length) = xml::read(input.rest()).or_else(|reason| fail(format!("OMRead: {reason}")))?;
        input.position += length;
        let value = translating(ev, |dictionary| dictionary.decode(&object))?;
        super::reading::revived(ev, &value, false)
    }

    /// Gives a function or a constant a symbol in an OpenMath dictionary. Any other expression is only read from the symbol.
    /// The mappings say how a call is written and how it is read. In them, `$` is the translated function, `_2` an argument,
    /// `_{3,1}` a part of one, and `{f, a}` the call of `f` on `a`. `|` joins alternatives, and `_(condition)` guards one.
    /// `OMS`, `OMA`, `OMBIND`, `OMBVAR` and `OME` stand for OpenMath's own elements.
    /// OMDef("Cbrt", "arith1", "root", {$, _1, 3}, $(_1)_(_2 = 3) | _1^(1/_2)) ==> True
    fn OMDef(ours: Expr, dictionary: Str, symbol: Str, writing: Option<Held>, reading: Option<Held>) {
        let mapping = |held: Held| held.deep_copy();
        ev.memory.open_math.push(Entry {
            ours: ours.name().map_or_else(|| ours.deep_copy(), Expr::from),
            dictionary: dictionary.to_string(),
            name: symbol.to_string(),
            outward: writing.map(mapping),
            inward: reading.map(mapping),
        })
    }
}
