//! Text, tables and sliders in a notebook.

use super::data::rectangle;
use crate::eval::{Bundle, Panel, Shown, Slider};
use crate::library::language::{present, present_by_printer};
use crate::library::prelude::*;
use crate::render::tex;
use crate::tidy::numeric;

const DEFAULT_STEPS: i64 = 100;
const MOST_STEPS: f64 = 1e9;
/// A larger table is shown as plain text, since a browser takes seconds to set it.
const MOST_TYPESET_CELLS: usize = 5000;
const WIDEST_PADDING: usize = 60;
const BLANK: &str = "<span></span>";

/// A cell's result, unless it is the `True` of a call that has just shown something.
/// Programs that run notebooks read the `True` of a plot, so that is sent as plain text, with rich forms that are blank.
pub fn present_result(ev: &mut Evaluator, value: &Expr) -> Result<Option<Bundle>> {
    let is_receipt = ev.memory.has_shown && value.is(sym::True);
    if is_receipt && ev.memory.has_drawn {
        return Ok(Some(Bundle {
            latex: Some("${}$".into()),
            html: Some(BLANK.into()),
            ..Bundle::plain("True")
        }));
    }
    (!is_receipt)
        .then(|| present_by_printer(ev, value))
        .transpose()
}

/// Whether a statement ends in a question, whose `True` is an answer even if it has drawn something on the way.
pub fn asks_for_truth(statement: &Expr) -> bool {
    let mut last = statement.clone();
    while let Some(inner) = last
        .items_of(sym::Prog)
        .and_then(|statements| statements.last().cloned())
    {
        last = inner;
    }
    use sym::*;
    last.head().is_none_or(|head| {
        matches!(
            head,
            Same | Differs | Less | Greater | LessOrEqual | GreaterOrEqual | And | Or | Not
        ) || head.name().starts_with("Is")
    })
}

/// All that the body shows with each slider so many steps from its start: its output, its value and its notes.
pub fn run_panel(ev: &mut Evaluator, panel: &Panel, positions: &[usize]) -> Vec<Shown> {
    ev.recording(|ev| {
        ev.memory.has_shown = false;
        let value = ev.evaluate_panel(panel, positions)?;
        let bundles: Vec<_> = present_result(ev, &value)?
            .filter(|bundle| bundle.html.as_deref() != Some(BLANK))
            .into_iter()
            .chain(ev.notes.take())
            .collect();
        bundles
            .into_iter()
            .try_for_each(|bundle| ev.host.display(bundle))
    })
}

fn slider(ev: &mut Evaluator, position: usize, written: &Expr) -> Result<Slider> {
    let refusal = || {
        wrong(
            position,
            "{variable, from, to} or {variable, from, to, step}, with real numbers and a step that leads to the end",
        )
    };
    let items = written
        .items_of(sym::List)
        .filter(|items| matches!(items.len(), 3 | 4))
        .ok_or_else(refusal)?;
    let variable = items[0]
        .symbol()
        .filter(|&name| !ev.scopes.is_protected(name))
        .ok_or_else(refusal)?;
    let (from, to) = (ev.evaluate(&items[1])?, ev.evaluate(&items[2])?);
    let step = match items.get(3) {
        Some(step) => ev.evaluate(step)?,
        None if from.is_integer() && to.is_integer() => Expr::ONE,
        None => &(&to - &from) / &Expr::Int(DEFAULT_STEPS),
    };
    let [Some(start), Some(end), Some(size)] = [&from, &to, &step].map(numeric::to_f64) else {
        return Err(refusal());
    };
    // A step that divides the range reaches its end, whatever the rounding.
    let steps = ((end - start) / size + 1e-9).floor();
    if size <= 0.0 || start + size == start || !(1.0..=MOST_STEPS).contains(&steps) {
        return Err(refusal());
    }
    Ok(Slider {
        variable,
        from,
        step,
        steps: steps as usize,
    })
}

fn interact(ev: &mut Evaluator, arguments: &[Code]) -> Result<Expr> {
    let Some((body, written)) = arguments
        .split_last()
        .filter(|(_, sliders)| !sliders.is_empty())
    else {
        return Err(wrong(
            1,
            "a slider such as {a, 0, 10}, with the body after the brackets",
        ));
    };
    let mut sliders: Vec<Slider> = Vec::new();
    for (position, code) in (1..).zip(written) {
        let slider = slider(ev, position, &code.source())?;
        if sliders
            .iter()
            .any(|other| other.variable == slider.variable)
        {
            return Err(wrong(
                position,
                "a slider for another variable than those before it",
            ));
        }
        sliders.push(slider);
    }
    let start = vec![0; sliders.len()];
    let panel = ev.new_panel(sliders, body.0.clone());
    if !ev.host.shows_sliders() || ev.is_output_redirected() {
        return ev.evaluate_panel(&panel, &start);
    }
    let mut shown = run_panel(ev, &panel, &start);
    if let Some(Shown::Failure(error)) = shown.pop_if(|last| matches!(last, Shown::Failure(_))) {
        return Err(error);
    }
    ev.host.show_panel(panel, shown);
    (ev.memory.has_shown, ev.memory.has_drawn) = (true, false);
    Ok(Expr::TRUE)
}

/// Text in HTML that neither the browser nor MathJax acts on. MathJax looks for its delimiters within one element.
fn inert(text: &str) -> String {
    let escaped = quick_xml::escape::escape(text);
    escaped
        .replace('$', "<span>$</span>")
        .replace('\\', "<span>\\</span>")
        .replace('\n', "<br>")
}

fn html_table(rows: &[Vec<Bundle>], has_header: bool) -> String {
    let row = |cells: &Vec<Bundle>, tag: &str| {
        let cell = |cell: &Bundle| {
            let content = cell.latex.as_ref().map_or_else(
                || inert(&cell.text),
                |latex| quick_xml::escape::escape(latex).into_owned(),
            );
            format!("<{tag}>{content}</{tag}>")
        };
        format!("<tr>{}</tr>\n", cells.iter().map(cell).collect::<String>())
    };
    let (head, body) = rows.split_at(usize::from(has_header));
    let head: String = head
        .iter()
        .map(|cells| format!("<thead>{}</thead>", row(cells, "th")))
        .collect();
    let body: String = body.iter().map(|cells| row(cells, "td")).collect();
    format!("<table>{head}<tbody>\n{body}</tbody></table>")
}

fn plain_table(rows: &[Vec<Bundle>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].text.chars().count())
            .max()
            .unwrap_or(0)
            .min(WIDEST_PADDING)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<Bundle>| {
        let cells: Vec<_> = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{:>width$}", cell.text))
            .collect();
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter()
        .inspect(|_| halt::poll())
        .map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

/// A first row of strings above other values is a header.
fn grid(ev: &Evaluator, rows: &[Expr]) -> Bundle {
    let rows = rectangle(rows);
    let is_wordy = |row: &Vec<Expr>| {
        row.iter()
            .all(|cell| cell.as_text().is_some() || cell.is(sym::Empty))
    };
    let has_header = rows.len() > 1 && is_wordy(&rows[0]) && !rows.iter().all(is_wordy);
    let cell = |value: &Expr| match value.as_text() {
        Some(text) => Bundle::plain(text),
        None if value.is(sym::Empty) => Bundle::default(),
        None => present(ev, value),
    };
    let cells: Vec<Vec<_>> = rows
        .iter()
        .map(|row| row.iter().map(cell).collect())
        .collect();
    let is_typeset =
        !ev.memory.is_plain_text && cells.iter().map(Vec::len).sum::<usize>() <= MOST_TYPESET_CELLS;
    Bundle {
        html: is_typeset.then(|| html_table(&cells, has_header)),
        latex: is_typeset
            .then(|| tex::table(&rows, has_header, &ev.operators))
            .flatten(),
        ..Bundle::plain(plain_table(&cells))
    }
}

functions! { "Text, tables and sliders", ev;
    /// Shows a text as Markdown, with formulas between dollar signs. `TeXForm` writes one.
    /// StringSplit(ToString() Markdown("**Next:** " : TeXForm(x+1)), Nl())[1] ==> "**Next:** $x + 1$"
    fn Markdown(text: Str) { ev.show(Bundle { markdown: Some(text.to_string()), ..Bundle::plain(&*text) })? }

    /// Shows rows as a table, with typeset cells. A first row of strings above other values is its header.
    /// StringSplit(ToString() Grid({{"n", "1/n"}, {2, 1/2}}), Nl()) ==> {"n  1/n","2  1/2",""}
    fn Grid(rows: List) {
        let bundle = grid(ev, &rows);
        ev.show(bundle)?
    }

    /// `Interact({a, from, to, step}, ...) body` shows the body, with a slider for each variable.
    /// The step may be left out: it is 1 between integers, and else a hundredth of the range. Values are as exact as the start and the step.
    /// Without a notebook it gives the body's value at the starting values.
    /// Interact({a, 2, 9}, {b, 1/2, 1}) a*b ==> 1
    fn Interact(sliders: Vec<Code>) { interact(ev, &sliders)? }
}
