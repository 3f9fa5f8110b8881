//! Where a plot goes: to the notebook, to a file, or back to the program as numbers.

use super::options::{Options, Output};
use crate::eval::Bundle;
use crate::library::prelude::*;
use crate::number::{Decimal, context};
use crate::render::plot::export;

/// For each curve, a row of numbers for each point.
pub type Table = Vec<Vec<Vec<f64>>>;

/// A file is for print, so it is finer than the screen.
const PNG_SCALE: u8 = 2;

pub fn nothing_to_draw<T>() -> Result<T> {
    fail("there is nothing to draw, since the function has no real value in this range")
}

fn ending(path: &str) -> String {
    let ending = std::path::Path::new(path).extension().unwrap_or_default();
    ending.to_string_lossy().to_lowercase()
}

fn as_lists(table: &Table) -> Expr {
    let number = |value: &f64| match Decimal::from_f64(*value) {
        Some(value) if !value.is_zero() => value.rounded(context::digits().min(15)).into(),
        _ => Expr::ZERO,
    };
    let curve = |rows: &Vec<Vec<f64>>| {
        Expr::list(rows.iter().map(|row| Expr::list(row.iter().map(number))))
    };
    Expr::list(table.iter().map(curve))
}

/// An empty line parts the curves.
fn as_text(table: &Table, separator: &str) -> String {
    let line = |row: &Vec<f64>| {
        row.iter()
            .map(f64::to_string)
            .collect::<Vec<_>>()
            .join(separator)
            + "\n"
    };
    let curves: Vec<String> = table
        .iter()
        .map(|rows| rows.iter().map(line).collect())
        .collect();
    curves.join("\n")
}

fn in_format_of(path: &str, svg: String) -> Result<Vec<u8>> {
    let bytes = match ending(path).as_str() {
        "png" => export::to_png(&svg, PNG_SCALE),
        "pdf" => export::to_pdf(&svg),
        "jpg" | "jpeg" | "gif" | "bmp" | "tif" | "tiff" | "webp" | "eps" | "ps" => {
            return fail(format!(
                "cannot write \"{path}\": a plot's file must end in .svg, .png or .pdf"
            ));
        }
        "csv" | "tsv" | "dat" => {
            return fail(format!(
                "cannot write a picture to \"{path}\": add output=data for a table of its points"
            ));
        }
        _ => Some(svg.into_bytes()),
    };
    bytes.map_or_else(
        || fail(format!("the picture for \"{path}\" is too large")),
        Ok,
    )
}

pub fn deliver(
    ev: &mut Evaluator,
    options: &Options,
    table: impl FnOnce() -> Table,
    draw: impl FnOnce() -> Option<String>,
) -> Result<Expr> {
    let path_or_temporary = |ev: &Evaluator, ending| {
        options
            .filename
            .clone()
            .map_or_else(|| ev.gate.temporary(ending), Ok)
    };
    let (path, bytes) = match options.output {
        Output::Data => {
            let table = table();
            if let Some(path) = &options.filename {
                let separator = if ending(path) == "csv" { "," } else { "\t" };
                ev.gate.write(path, as_text(&table, separator).as_bytes())?;
            }
            return Ok(as_lists(&table));
        }
        Output::DataFile => (
            path_or_temporary(ev, ".data")?,
            as_text(&table(), " ").into_bytes(),
        ),
        Output::Picture => {
            let Some(svg) = draw() else {
                return nothing_to_draw();
            };
            if options.filename.is_none() && ev.host.shows_pictures() {
                return ev.show(Bundle {
                    svg: Some(svg),
                    ..Bundle::plain("(a plot)")
                });
            }
            let path = path_or_temporary(ev, ".svg")?;
            let bytes = in_format_of(&path, svg)?;
            (path, bytes)
        }
    };
    ev.gate.write(&path, &bytes)?;
    ev.write(&format!("The plot is in {path}\n"))?;
    Ok(Expr::TRUE)
}
