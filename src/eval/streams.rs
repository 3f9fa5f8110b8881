//! The current output and input, which `ToString`, `FromFile` and their kin redirect, and the running of a source.

use std::io::{BufWriter, Write};
use std::rc::Rc;

use super::gate::{Destination, file_error};
use super::{ErrorKind, Evaluator, Node, Result};
use crate::expr::{Expr, Source, Span, sym};
use crate::halt;
use crate::syntax::{Printer, Reader, is_readable};

pub enum Sink {
    Host,
    Text(String),
    File(String, BufWriter<Destination>),
}

struct Output {
    sink: Sink,
    /// Decides whether the next token needs a space before it.
    last: char,
    /// The last thing written was an expression, which the next one must not continue.
    ends_in_value: bool,
}

pub struct Streams {
    /// The first is the host's, and stays.
    outputs: Vec<Output>,
    inputs: Vec<Reader>,
    pub reads_xml: bool,
}

impl Default for Streams {
    fn default() -> Self {
        Self {
            outputs: vec![Output {
                sink: Sink::Host,
                last: '\n',
                ends_in_value: false,
            }],
            inputs: Vec::new(),
            reads_xml: false,
        }
    }
}

impl Streams {
    pub(super) fn mark(&self) -> (usize, usize, bool) {
        (self.outputs.len(), self.inputs.len(), self.reads_xml)
    }

    pub(super) fn restore(&mut self, (outputs, inputs, reads_xml): (usize, usize, bool)) {
        self.outputs.truncate(outputs);
        self.inputs.truncate(inputs);
        self.reads_xml = reads_xml;
    }

    fn output(&mut self) -> &mut Output {
        let top = self.outputs.len() - 1;
        let current = if matches!(self.outputs[top].sink, Sink::Host) {
            0
        } else {
            top
        };
        &mut self.outputs[current]
    }

    /// A new cell's output does not continue the last one's.
    pub fn start_afresh(&mut self) {
        (self.outputs[0].last, self.outputs[0].ends_in_value) = ('\n', false);
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.outputs
            .iter_mut()
            .try_for_each(|output| output.sink.flush())
    }

    /// Ends the innermost redirection, and gives the text if it gathered any.
    fn close_output(&mut self) -> Result<String> {
        match self.outputs.pop().map(|output| output.sink) {
            Some(Sink::Text(text)) => Ok(text),
            Some(Sink::File(name, file)) => {
                let file = file.into_inner().map_err(|failed| failed.into_error());
                file.and_then(Destination::finish)
                    .map_err(|error| file_error("write", &name, &error))?;
                Ok(String::new())
            }
            _ => Ok(String::new()),
        }
    }

    /// The innermost source that is being read.
    pub fn input(&mut self) -> Result<&mut Reader> {
        self.inputs
            .last_mut()
            .map_or_else(|| super::fail("there is no input to read"), Ok)
    }
}

impl Sink {
    fn flush(&mut self) -> Result<()> {
        if let Self::File(name, file) = self {
            file.flush()
                .map_err(|error| file_error("write", name, &error))
        } else {
            Ok(())
        }
    }
}

impl Evaluator {
    pub fn write(&mut self, text: &str) -> Result<()> {
        let output = self.streams.output();
        let Some(last) = text.chars().next_back() else {
            return Ok(());
        };
        (output.last, output.ends_in_value) = (last, false);
        match &mut output.sink {
            Sink::Host => self.host.write(text),
            Sink::Text(gathered) => {
                halt::check_text(gathered.len() + text.len());
                gathered.push_str(text);
                Ok(())
            }
            Sink::File(name, file) => file
                .write_all(text.as_bytes())
                .map_err(|error| file_error("write", name, &error)),
        }
    }

    /// Writes an expression, with a space first if it would run into what was written before.
    /// Where the two would still read as one, as `1` and `-2` would, it starts a new line.
    pub fn write_expr(&mut self, expr: &Expr) -> Result<()> {
        let output = self.streams.output();
        let (last, follows_value) = (output.last, output.ends_in_value);
        let is_for_file = matches!(output.sink, Sink::File(..));
        let text = Printer::new(&self.operators).after(last).print(expr);
        // A program that writes an operator is putting a formula together.
        let is_value = expr
            .symbol()
            .is_none_or(|name| self.operators.any(name).is_none() && is_readable(expr));
        let continues = text.trim_start().starts_with(['-', '+', '[', '(']);
        if follows_value && is_value && continues {
            self.write("\n")?;
            self.write(text.trim_start())?;
        } else {
            self.write(&text)?;
        }
        self.streams.output().ends_in_value = is_value;
        if is_for_file {
            self.note_unreadable(expr);
        }
        Ok(())
    }

    fn note_unreadable(&mut self, written: &Expr) {
        let mut found = None;
        written.any(&mut |part| {
            found = (!is_readable(part)).then(|| part.clone());
            found.is_some()
        });
        if let Some(part) = found {
            let part = self.excerpt(&part).escape_debug().to_string();
            self.note(format!(
                "{part} was written to a file, but Read will not give it back"
            ));
        }
    }

    pub fn is_output_redirected(&mut self) -> bool {
        !matches!(self.streams.output().sink, Sink::Host)
    }

    /// Runs `work` with its output sent to `sink`. Gives its value, and the text if the sink gathers it.
    pub fn writing_to<T>(
        &mut self,
        sink: Sink,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, String)> {
        self.streams.outputs.push(Output {
            sink,
            last: '\n',
            ends_in_value: false,
        });
        let value = work(self)?;
        Ok((value, self.streams.close_output()?))
    }

    /// Runs `work` with its output sent to a file. One that exists is replaced only if all goes well.
    pub fn writing_to_file(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let sink = Sink::File(name.to_owned(), BufWriter::new(self.gate.create(name)?));
        let finished = |ev: &mut Self| match ev.attempt(work) {
            // A program that leaves of its own accord has written what it meant to.
            Err(exit) if matches!(exit.kind, ErrorKind::Exit(None | Some(0))) => Ok(Err(exit)),
            other => other.map(Ok),
        };
        self.writing_to(sink, finished)?.0
    }

    pub fn reading_from<T>(
        &mut self,
        source: Rc<Source>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.streams.inputs.push(Reader::new(source));
        let value = work(self)?;
        self.streams.inputs.pop();
        Ok(value)
    }

    /// The next expression of the current input, taken as data.
    pub fn read_datum(&mut self) -> Result<Option<Expr>> {
        let datum = self.streams.input()?.datum(&self.operators)?;
        self.note_joined_line()?;
        Ok(datum)
    }

    fn note_joined_line(&mut self) -> Result<()> {
        if let Some(line) = self.streams.input()?.joined_line.take() {
            self.note(format!(
                "{} was read as part of the line before it; if it is a statement of its own, end that line with `;`",
                line.place()
            ));
        }
        Ok(())
    }

    /// The next statement of the current input.
    fn read_statement(&mut self) -> Result<Option<(Expr, Span)>> {
        Ok(self.streams.input()?.statement(&self.operators)?)
    }

    /// Reads each statement, and passes it to `run` before reading the next.
    pub fn run_source(
        &mut self,
        source: Rc<Source>,
        mut run: impl FnMut(&mut Self, &Expr) -> Result<()>,
    ) -> Result<()> {
        let name = source.name.clone();
        let run_all = |ev: &mut Self| {
            while let Some((statement, span)) = ev
                .read_statement()?
                .filter(|(statement, _)| !statement.is(sym::EndOfFile))
            {
                ev.note_joined_line()?;
                let span = Rc::new(span);
                ev.poll()
                    .and_then(|()| ev.reach(Some(&span)))
                    .and_then(|()| ev.guard(|ev| run(ev, &statement)))
                    .map_err(|error| error.at(Some(&span)))?;
            }
            Ok(())
        };
        self.activated(&name, |ev| ev.reading_from(source, run_all))
    }

    /// Runs a source for its effects.
    pub fn load_source(&mut self, source: Rc<Source>) -> Result<()> {
        self.run_source(source, |ev, statement| {
            ev.eval(&Node::compile(statement)).map(drop)
        })
    }

    /// Loads a file, unless it has been used before.
    pub fn use_file(&mut self, name: &str) -> Result<()> {
        if !self.gate.set_used(name, true)? {
            return Ok(());
        }
        // A file that fails can be mended and used again.
        self.attempt(|ev| ev.load_file(name))
            .or_else(|error| self.gate.set_used(name, false).and(Err(error)))
    }
}
