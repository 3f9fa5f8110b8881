//! The current output and input, which `ToString`, `FromFile` and their kin redirect, and the running of a source.

use std::io::{BufWriter, Write};
use std::rc::Rc;

use super::gate::file_error;
use super::{Evaluator, Node, Result};
use crate::expr::{Expr, Source, Span, sym};
use crate::halt;
use crate::syntax::{Printer, Reader};

pub enum Sink {
    Host,
    Text(String),
    File(String, BufWriter<Box<dyn Write>>),
}

struct Output {
    sink: Sink,
    /// Decides whether the next token needs a space before it.
    last: char,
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
        self.outputs[0].last = '\n';
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.outputs
            .iter_mut()
            .try_for_each(|output| output.sink.flush())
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
        output.last = last;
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
    pub fn write_expr(&mut self, expr: &Expr) -> Result<()> {
        let text = Printer::new(&self.operators)
            .after(self.streams.output().last)
            .print(expr);
        self.write(&text)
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
        self.streams.outputs.push(Output { sink, last: '\n' });
        let value = work(self)?;
        let mut sink = self
            .streams
            .outputs
            .pop()
            .map_or(Sink::Host, |output| output.sink);
        sink.flush()?;
        Ok((
            value,
            if let Sink::Text(text) = sink {
                text
            } else {
                String::new()
            },
        ))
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

    /// The next statement of the current input.
    pub fn read_statement(&mut self) -> Result<Option<(Expr, Span)>> {
        Ok(self.streams.input()?.statement(&self.operators)?)
    }

    /// Reads each statement, and passes it to `run` before reading the next.
    pub fn run_source(
        &mut self,
        source: Rc<Source>,
        mut run: impl FnMut(&mut Self, &Expr) -> Result<()>,
    ) -> Result<()> {
        self.reading_from(source, |ev| {
            while let Some((statement, span)) = ev
                .read_statement()?
                .filter(|(statement, _)| !statement.is(sym::EndOfFile))
            {
                ev.poll()
                    .and_then(|()| ev.guard(|ev| run(ev, &statement)))
                    .map_err(|error| error.at(Some(&Rc::new(span))))?;
            }
            Ok(())
        })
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
