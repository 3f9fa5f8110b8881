//! Tables, lines and strings, and sorting.

use std::io::BufWriter;

use crate::eval::{ErrorKind, Failure, Sink};
use crate::expr::Source;
use crate::library::language::sequences::sorted;
use crate::library::prelude::*;
use crate::number::context;
use crate::table::{self, Cell, DecimalMark, Table};
use crate::tidy::numeric;
use crate::tidy::order::compare;

/// A spreadsheet keeps no more.
const DIGITS_OF_CONSTANTS: u64 = 15;

fn read_table(ev: &mut Evaluator, file: &str, mark: Option<DecimalMark>) -> Result<Vec<Expr>> {
    let text = ev.gate.read(file)?;
    let refusal =
        |reason: String| Failure::new(ErrorKind::File, format!("cannot read \"{file}\": {reason}"));
    if text.contains('\0') {
        return Err(refusal("it is not text; save the sheet as CSV".to_owned()));
    }
    let mut table = Table::parse(&text).map_err(refusal)?;
    let value = |cell: &Cell| match cell {
        Cell::Empty => sym::Empty.into(),
        Cell::Number(digits) => {
            Expr::parse_number(digits).expect("a table's numbers are in plain spelling")
        }
        Cell::Text(text) => Expr::text(*text),
    };
    let mut rows = Vec::new();
    table
        .read(&text, mark, |cells| {
            rows.push(Expr::list(cells.iter().map(value)))
        })
        .map_err(refusal)?;
    for remark in table.remarks {
        ev.note(format!("in {file}, {remark}"));
    }
    Ok(rows)
}

/// A spreadsheet would take `1/2` for a date, so real constants become decimals.
fn cell_text(ev: &Evaluator, value: &Expr) -> String {
    if value.is(sym::Empty) {
        return String::new();
    }
    if value.is_number() {
        return ev.print(value);
    }
    let decimal = numeric::is_real_constant(value)
        .then(|| numeric::evaluate(value, context::digits().max(DIGITS_OF_CONSTANTS)));
    match (decimal.flatten().filter(Expr::is_number), value.as_text()) {
        (Some(decimal), _) => ev.print(&decimal),
        (None, Some(text)) => table::text_cell(text),
        (None, None) => table::text_cell(&ev.print(value)),
    }
}

/// Rows of one length: an item that is no list is a row of one cell, and short rows end in `Empty`.
pub fn rectangle(rows: &[Expr]) -> Vec<Vec<Expr>> {
    let mut rows: Vec<_> = rows
        .iter()
        .inspect(|_| halt::poll())
        .map(|row| row.items_or_itself().to_vec())
        .collect();
    let width = rows.iter().map(Vec::len).max().unwrap_or(0).max(1);
    halt::check_items(width.saturating_mul(rows.len()));
    rows.iter_mut()
        .for_each(|row| row.resize(width, sym::Empty.into()));
    rows
}

/// Real constants by size, then strings, then the rest. Lists go item by item.
fn natural_order(a: &Expr, b: &Expr) -> std::cmp::Ordering {
    if let (Expr::Int(a), Expr::Int(b)) = (a, b) {
        return a.cmp(b);
    }
    if let (Some(call), Some(left), Some(right)) =
        (a.as_call(), a.items_of(sym::List), b.items_of(sym::List))
    {
        let mut orders = left
            .iter()
            .zip(right.iter())
            .map(|(a, b)| natural_order(a, b));
        return call
            .descend(|| orders.find(|order| order.is_ne()))
            .unwrap_or(left.len().cmp(&right.len()));
    }
    if let (Some(a), Some(b)) = (a.as_text(), b.as_text()) {
        return a.cmp(b);
    }
    let rank = |value: &Expr| {
        (
            compare(value, &Expr::INFINITY).is_none(),
            value.as_text().is_none(),
            value.is_list(),
        )
    };
    compare(a, b).unwrap_or_else(|| rank(a).cmp(&rank(b)).then_with(|| a.order(b)))
}

functions! { "Data", ev;
    /// The rows of a table, with numbers as numbers, other cells as strings, and an empty cell as `Empty`.
    /// Cells may be parted by commas, semicolons or tabs. Empty rows are skipped, and so is a title above the header.
    /// The decimal mark, `"."` or `","`, is needed only where the file leaves it open, as with `1,234` alone.
    /// [ f := TmpFile(); ToFile(f) WriteString("a;b\n1,5;\n2;3"); ReadCSV(f); ] ==> {{"a","b"},{1.5,Empty},{2,3}}
    fn ReadCSV(file: Str, decimal_mark: Option<Str>) {
        let mark = match decimal_mark.as_deref() {
            None => None,
            Some(".") => Some(DecimalMark::Point),
            Some(",") => Some(DecimalMark::Comma),
            Some(_) => return Err(wrong(2, "\".\" or \",\"")),
        };
        read_table(ev, &file, mark)?
    }

    /// Writes rows as a table, with commas, or with tabs if the file ends in `.tsv`. Fractions and real constants become decimals.
    /// A string that would be read as a formula or a number gets a `'` before it, which `ReadCSV` takes off again.
    /// [ f := TmpFile(); WriteCSV(f, {{1/4, "=A1"}}); ReadLines(f); ] ==> {"0.25,'=A1"}
    fn WriteCSV(file: Str, rows: List) {
        let texts = |row: &Vec<Expr>| row.iter().map(|value| cell_text(ev, value)).collect();
        let cells: Vec<_> = rectangle(&rows).iter().map(texts).collect();
        let separator = if file.to_lowercase().ends_with(".tsv") { b'\t' } else { b',' };
        ev.gate.write(&file, &table::write(&cells, separator))?
    }

    /// The lines of a file, without their line ends.
    /// [ f := TmpFile(); ToFile(f) WriteString("a\n\nb\n"); ReadLines(f); ] ==> {"a","","b"}
    fn ReadLines(file: Str) {
        let source = Source::new(&*file, &ev.gate.read(&file)?);
        halt::check_items(source.text.lines().count());
        source.text.lines().map(Expr::text).collect::<Items>()
    }

    /// `AppendToFile(file) body` runs the body with its output going to the end of the file.
    /// [ f := TmpFile(); ForEach(k, {1,2}) AppendToFile(f) Echo(k); Length(ReadLines(f)); ] ==> 2
    fn AppendToFile(file: Str, body: Code) {
        let sink = Sink::File(file.to_string(), BufWriter::new(ev.gate.append(&file)?));
        ev.writing_to(sink, |ev| ev.eval(&body))?.0
    }

    /// The parts of a string between the separators. An empty separator gives its characters.
    /// StringSplit("a,b,,c", ",") ==> {"a","b","","c"}
    fn StringSplit(text: Str, separator: Str) {
        halt::check_items(text.matches(&*separator).count());
        if separator.is_empty() {
            text.chars().map(Expr::text).collect::<Items>()
        } else {
            text.split(&*separator).map(Expr::text).collect()
        }
    }

    /// Joins a list with a separator between its items. Those that are not strings are written as they print.
    /// StringJoin({"a", "b", 3}, ", ") ==> "a, b, 3"
    fn StringJoin(list: List, separator: Str) {
        let mut joined = String::new();
        for (index, item) in list.iter().enumerate() {
            let text = item.as_text().map_or_else(|| ev.print(item), str::to_owned);
            halt::check_text(joined.len() + separator.len() + text.len());
            joined.extend([if index == 0 { "" } else { &separator }, &text]);
        }
        joined
    }

    /// A sorted copy, in which ties keep their order. The comparison says whether its first argument goes before its second.
    /// Without one, real constants come by size, then strings by their characters, then the rest; lists go item by item.
    /// Sort({Pi, 1/2, 3, Sqrt(2)}) ==> {1/2,Sqrt(2),3,Pi}
    fn Sort(list: List, comparison: Option<Callable>) {
        match comparison {
            Some(comparison) => sorted(ev, &list, &comparison)?,
            None => {
                let mut items = list.to_vec();
                halt::sort_by(&mut items, natural_order);
                items
            }
        }
    }
}
