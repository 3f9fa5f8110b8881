//! Tables as spreadsheets save them: which separator, which rows, and which cells are numbers.

mod numerals;

pub use numerals::DecimalMark;
use numerals::{Evidence, Readings};

use crate::halt;

/// In the order of preference, since a comma also turns up in numbers, and a semicolon in text.
const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];
const ROWS_TO_GUESS_FROM: usize = 200;
/// Spreadsheets take the text after it as text.
const TEXT_MARK: char = '\'';

#[derive(Debug, PartialEq)]
pub enum Cell<'a> {
    Empty,
    /// With a point, a plain minus sign, and no marks between its thousands.
    Number(std::borrow::Cow<'a, str>),
    Text(&'a str),
}

pub struct Table {
    rows: Vec<csv::StringRecord>,
    width: usize,
    separator: u8,
    /// What the reader should know of how the file was understood.
    pub remarks: Vec<String>,
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Text in memory is valid UTF-8 and cannot fail to be read, and rows of any length are allowed.
    reader
        .into_records()
        .map_while(Result::ok)
        .filter(|row| filled_width(row) > 0)
}

/// Up to its last cell that is not empty.
fn filled_width(row: &csv::StringRecord) -> usize {
    row.len()
        - row
            .iter()
            .rev()
            .take_while(|cell| cell.trim().is_empty())
            .count()
}

/// The separator that gives the most rows one and the same number of cells.
fn likely_separator(text: &str) -> u8 {
    let agreeing_rows = |separator: u8| {
        let mut widths: Vec<_> = records(text, separator)
            .take(ROWS_TO_GUESS_FROM)
            .map(|row| row.len())
            .collect();
        widths.retain(|&width| width > 1);
        widths.sort_unstable();
        widths
            .chunk_by(|a, b| a == b)
            .map(<[usize]>::len)
            .max()
            .unwrap_or(0)
    };
    let rows = records(text, b',').take(ROWS_TO_GUESS_FROM).count();
    let best = SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(|&separator| agreeing_rows(separator));
    best.filter(|&separator| 3 * agreeing_rows(separator) >= rows.max(1))
        .unwrap_or(b',')
}

/// The line on which a row starts. The reader counts from before the empty lines above it.
fn line_of(row: &csv::StringRecord, text: &str) -> usize {
    let from = row
        .position()
        .map_or(0, |position| position.byte() as usize);
    let start = text.len() - text[from..].trim_start_matches(['\r', '\n']).len();
    text[..start]
        .replace("\r\n", "\n")
        .matches(['\r', '\n'])
        .count()
        + 1
}

fn is_text(cell: &str) -> bool {
    !cell.trim().is_empty() && Readings::of(cell.trim()).is_none()
}

/// How many rows above a header hold a title: each has one cell, and the header has words in several.
fn title_rows(rows: &[csv::StringRecord]) -> usize {
    let titles = rows
        .iter()
        .take_while(|row| filled_width(row) == 1 && is_text(&row[0]))
        .count();
    let is_header = |row: &csv::StringRecord| {
        row.iter().filter(|cell| is_text(cell)).count() > 1
            || row
                .iter()
                .all(|cell| is_text(cell) || cell.trim().is_empty())
    };
    match rows.get(titles) {
        Some(header) if titles + 1 < rows.len() && is_header(header) => titles,
        _ => 0,
    }
}

impl Table {
    /// Fails with a reason that names the line.
    pub fn parse(text: &str) -> Result<Self, String> {
        // Excel may name the separator in a first line of its own.
        let named = text.get(..5).filter(|start| {
            start[..].to_ascii_lowercase().starts_with("sep=")
                && text[5..].starts_with(['\r', '\n'])
        });
        let separator = named.map_or_else(|| likely_separator(text), |start| start.as_bytes()[4]);
        let mut rows = Vec::new();
        for row in records(text, separator).skip(usize::from(named.is_some())) {
            halt::check_items(rows.len());
            halt::poll();
            rows.push(row);
        }
        if let Some(last) = rows.last().filter(|last| has_open_quote(last, text)) {
            return Err(format!(
                "a quotation mark in line {} is never closed",
                line_of(last, text)
            ));
        }
        let mut remarks = Vec::new();
        for title in rows.drain(..title_rows(&rows)) {
            remarks.push(format!(
                "line {} is left out as a title: {}",
                line_of(&title, text),
                &title[0]
            ));
        }
        let width = rows.iter().map(filled_width).max().unwrap_or(0);
        if let Some(first) = rows.first()
            && let Some(long) = rows.iter().find(|row| filled_width(row) > first.len())
        {
            return Err(format!(
                "line {} has {} cells, but line {} has {}; a cell with {:?} in it needs quotation marks, and a title has to go",
                line_of(long, text),
                filled_width(long),
                line_of(first, text),
                first.len(),
                char::from(separator)
            ));
        }
        if let Some(short) = rows.iter().find(|row| row.len() < width) {
            remarks.push(format!(
                "line {} has {} of {width} cells, and missing cells are Empty",
                line_of(short, text),
                short.len()
            ));
        }
        Ok(Self {
            rows,
            width,
            separator,
            remarks,
        })
    }

    /// For each column, the decimal mark that its numbers show, or else the one that the whole file shows.
    fn decimal_marks(&self) -> Vec<Option<DecimalMark>> {
        let mut columns = vec![Evidence::default(); self.width];
        let mut whole = Evidence::default();
        for row in &self.rows {
            halt::poll();
            for (column, cell) in columns.iter_mut().zip(row) {
                if let Some(readings) = Readings::of(cell.trim()) {
                    column.add(&readings);
                    whole.add(&readings);
                }
            }
        }
        columns
            .iter()
            .map(|column| column.verdict().or(whole.verdict()))
            .collect()
    }

    /// Passes each row to `take`. `text` is what the table was parsed from.
    /// `mark` settles numbers such as `1,234`, where the file itself does not.
    pub fn read(
        &mut self,
        text: &str,
        mark: Option<DecimalMark>,
        mut take: impl FnMut(&[Cell]),
    ) -> Result<(), String> {
        let (marks, mut cells, mut guess) = (self.decimal_marks(), Vec::new(), None);
        for row in &self.rows {
            cells.clear();
            for (column, found) in marks.iter().enumerate() {
                let written = row.get(column).unwrap_or_default();
                let Some(readings) = Readings::of(written.trim()) else {
                    cells.push(as_text(written));
                    continue;
                };
                let mut mark = mark.or(*found);
                if mark.is_none() && readings.is_ambiguous() {
                    // The one mark in it is the decimal one, if that is the custom where this separator is used.
                    let has_comma = written.contains(',');
                    if has_comma && self.separator != b';' {
                        return Err(format!(
                            "{written} in line {} may have a decimal comma or a thousands comma; give the decimal mark, \",\" or \".\", as a second argument",
                            line_of(row, text)
                        ));
                    } else if !has_comma && self.separator == b';' {
                        guess.get_or_insert_with(|| format!("{written} in line {} is read with a decimal point; if that marks thousands, give \",\" as a second argument", line_of(row, text)));
                    }
                    mark = Some(if has_comma {
                        DecimalMark::Comma
                    } else {
                        DecimalMark::Point
                    });
                }
                cells.push(Cell::Number(readings.choose(mark)));
            }
            take(&cells);
        }
        self.remarks.extend(guess);
        let doubts = [self.stray_text(text), self.totals(text)];
        self.remarks.extend(doubts.into_iter().flatten());
        Ok(())
    }

    /// The first text below the header in a column that otherwise holds numbers, such as `n/a`, `(0.25)` or a unit.
    fn stray_text(&self, text: &str) -> Option<String> {
        let body = self.rows.get(1..)?;
        let is_numeric = |column: usize| {
            let cells = body
                .iter()
                .take(ROWS_TO_GUESS_FROM)
                .filter_map(|row| row.get(column));
            let filled: Vec<_> = cells.filter(|cell| !cell.trim().is_empty()).collect();
            2 * filled.iter().filter(|cell| is_text(cell)).count() < filled.len()
        };
        let columns: Vec<_> = (0..self.width)
            .filter(|&column| is_numeric(column))
            .collect();
        let is_stray = |cell: &&str| !cell.starts_with(TEXT_MARK) && is_text(cell);
        body.iter().find_map(|row| {
            halt::poll();
            let cell = columns
                .iter()
                .filter_map(|&column| row.get(column))
                .find(is_stray)?;
            let line = line_of(row, text);
            Some(format!(
                "{cell:.40} in line {line} is read as a string, though its column holds numbers"
            ))
        })
    }

    /// A last row of sums is kept, since it may be wanted, but it would spoil a plot or a mean.
    fn totals(&self, text: &str) -> Option<String> {
        let last = self.rows.last().filter(|_| self.rows.len() > 2)?;
        let label = last.get(0)?.trim().trim_end_matches(':').to_lowercase();
        let is_total = ["total", "totals", "grand total", "sum"].contains(&label.as_str());
        is_total.then(|| {
            format!(
                "line {} looks like a row of totals, and is read like any other",
                line_of(last, text)
            )
        })
    }
}

/// An open quotation runs to the end of the file, so only the last row can have one.
fn has_open_quote(last: &csv::StringRecord, text: &str) -> bool {
    let written = &text[last
        .position()
        .map_or(0, |position| position.byte() as usize)..];
    let cell = last.iter().next_back().unwrap_or_default();
    written.matches('"').count() % 2 == 1
        && written.ends_with(&format!("\"{}", cell.replace('"', "\"\"")))
}

/// Whether a spreadsheet, or this reader, would take a text for something else.
fn needs_text_mark(text: &str) -> bool {
    let text = text.trim_start_matches(TEXT_MARK);
    text.is_empty()
        || text.trim() != text
        || text.starts_with(['=', '+', '-', '@'])
        || Readings::of(text).is_some()
}

fn as_text(written: &str) -> Cell<'_> {
    match written.strip_prefix(TEXT_MARK) {
        Some(text) if needs_text_mark(text) => Cell::Text(text),
        _ if written.trim().is_empty() => Cell::Empty,
        _ => Cell::Text(written.trim()),
    }
}

/// A string as a cell that stays text.
pub fn text_cell(text: &str) -> String {
    if needs_text_mark(text) {
        format!("{TEXT_MARK}{text}")
    } else {
        text.to_owned()
    }
}

/// Rows of equal length, with commas or tabs between their cells.
pub fn write(rows: &[Vec<String>], separator: u8) -> Vec<u8> {
    // A cell that holds another separator is quoted too, so that no reader takes the file for another kind.
    let is_confusing = |cell: &String| {
        cell.bytes()
            .any(|byte| byte != separator && SEPARATORS.contains(&byte))
    };
    let style = if rows.iter().flatten().any(is_confusing) {
        csv::QuoteStyle::NonNumeric
    } else {
        csv::QuoteStyle::Necessary
    };
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .quote_style(style)
        .from_writer(Vec::new());
    for row in rows {
        halt::poll();
        writer
            .write_record(row)
            .expect("the rows are of one length, and memory takes them");
    }
    writer.into_inner().expect("memory takes what is written")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows with `/` between them, and `~` before a text.
    fn read(text: &str) -> Result<String, String> {
        let mut rows = Vec::new();
        let shown = |cell: &Cell| match cell {
            Cell::Empty => "_".to_owned(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(text) => format!("~{text}"),
        };
        Table::parse(text)?.read(text, None, |row| {
            rows.push(row.iter().map(shown).collect::<Vec<_>>().join(" "))
        })?;
        Ok(rows.join("/"))
    }

    #[test]
    fn a_spreadsheets_file_gives_the_rows_of_a_clean_one() {
        for text in [
            "name,mass\nA,1234.5\nB,-0.25\n",
            "name;mass\r\nA;1234,5\r\nB;-0,25",
            "name;mass\rA;1.234,5\rB;\u{2212}0,25\r",
            "name\tmass\n\nA\t1\u{a0}234,5\n\t\nB\t-0,25\n",
            "sep=;\nname;mass;\nA;1234,5;\nB;-0,25;\n;;\n",
            "Run 7\n\nname,mass\nA,\"1,234.5\"\nB, -0.25 \n",
            "Run 7,\n,\n\"name\",\"mass\"\n\"A\",\"1234.5\"\n\"B\",\"-0.25\"\n",
        ] {
            assert_eq!(
                read(text).unwrap(),
                "~name ~mass/~A 1234.5/~B -0.25",
                "{text:?}"
            );
        }
    }

    #[test]
    fn what_is_unclear_names_its_line() {
        for (text, reason) in [
            (
                "a,b\r\n1,2\r\n\r\n3,4,5\r\n",
                "line 4 has 3 cells, but line 1 has 2",
            ),
            ("a,b\n1,\"open\n2,3\n", "a quotation mark in line 2"),
            ("a,b\n1,\"1,234\"\n", "1,234 in line 2 may have"),
            ("mass\n1,5\n2,5\n", "line 2 has 2 cells"),
        ] {
            assert!(
                read(text).unwrap_err().starts_with(reason),
                "{text:?}: {:?}",
                read(text)
            );
        }
    }

    #[test]
    fn what_may_mislead_gets_a_remark() {
        let remarks = |text: &str| {
            let mut table = Table::parse(text).unwrap();
            table.read(text, None, |_| {}).unwrap();
            table.remarks.join("; ")
        };
        assert_eq!(remarks("a,b\nx,1\ny,2\n"), "");
        assert!(remarks("a,b\nx,1\ny,(2)\nz,3\n").starts_with("(2) in line 3 is read as a string"));
        assert!(
            remarks("a,b\nx,1\ny,2\nTotal,3\n").starts_with("line 4 looks like a row of totals")
        );
        assert!(remarks("Run 7\na,b\n1,2\n").starts_with("line 1 is left out as a title"));
        assert!(remarks("a,b\n1\n").starts_with("line 2 has 1 of 2 cells"));
    }

    #[test]
    fn text_stays_text() {
        for text in [
            "=1+1", "-x", "@a", "+1", "007", "1,5", "", " a", "'", "''=", "'tis", "a;b", "a\tb",
            "5\"", "a\r\nb",
        ] {
            let row = vec![text_cell(text), "1".to_owned()];
            let file = String::from_utf8(write(&[row.clone(), row], b',')).unwrap();
            assert!(
                !file
                    .trim_start_matches('"')
                    .starts_with(['=', '+', '-', '@'])
            );
            assert_eq!(read(&file).unwrap(), format!("~{text} 1/~{text} 1"));
        }
    }
}
