//! The ranges and the `name=value` options that follow what is plotted.

use crate::eval::Error;
use crate::library::prelude::*;
use crate::render::plot::chart::Style;
use crate::render::plot::{Labels, Range, Scale};
use crate::tidy::numeric;

const AXES: [&str; 3] = ["x", "y", "z"];
const SCALES: &[(&str, Scale)] = &[("linear", Scale::Linear), ("log", Scale::Logarithmic)];
const ASPECTS: &[(&str, bool)] = &[("equal", true), ("auto", false)];
const STYLES: &[(&str, Style)] = &[
    ("line", Style::Line),
    ("lines", Style::Line),
    ("points", Style::Points),
    ("linespoints", Style::LineAndPoints),
];
/// Programs for Yacas name the viewers that it had. They get the picture.
const OUTPUTS: &[(&str, Output)] = &[
    ("data", Output::Data),
    ("datafile", Output::DataFile),
    ("svg", Output::Picture),
    ("png", Output::Picture),
    ("pdf", Output::Picture),
    ("ps", Output::Picture),
    ("gnuplot", Output::Picture),
    ("java", Output::Picture),
    ("default", Output::Picture),
];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Output {
    #[default]
    Picture,
    Data,
    DataFile,
}

/// A range that is given by its place among the arguments, or as `variable=range`.
pub struct Given {
    pub variable: Option<Symbol>,
    pub range: Range,
}

#[derive(Default)]
pub struct Options {
    pub given: Vec<Given>,
    /// From `xrange`, `yrange` and `zrange`.
    pub ranges: [Option<Range>; 3],
    pub scales: [Option<Scale>; 3],
    pub points: [Option<usize>; 2],
    pub depth: Option<usize>,
    pub bins: Option<usize>,
    /// A count, or the levels themselves.
    pub levels: Option<Expr>,
    pub styles: Vec<Style>,
    pub legend: Option<Vec<String>>,
    pub has_equal_units: Option<bool>,
    pub output: Output,
    pub filename: Option<String>,
    pub labels: Labels,
}

/// An option's value as it is written, and the place of the argument.
struct Value {
    written: Expr,
    position: usize,
}

impl Value {
    fn wrong(&self, expected: impl Into<String>) -> Error {
        wrong(self.position, expected)
    }

    fn range(&self, ev: &mut Evaluator) -> Result<Option<Range>> {
        // `:` would join two strings, or put an item before a list, so the ends are evaluated apart.
        let ends = match self.written.arguments(sym::Cons) {
            Some([from, to]) => Some([ev.evaluate(&from)?, ev.evaluate(&to)?]),
            None => {
                let value = ev.evaluate(&self.written)?;
                value
                    .arguments(sym::Cons)
                    .or_else(|| value.arguments(sym::List))
            }
        };
        let Some([Some(from), Some(to)]) = ends.map(|ends| ends.each_ref().map(numeric::to_f64))
        else {
            return Ok(None);
        };
        let range = Range::new(from.min(to), from.max(to));
        if !range.is_drawable() {
            return Err(self.wrong("a finite range whose ends differ within their first 13 digits"));
        }
        Ok(Some(range))
    }

    fn text(&self, ev: &mut Evaluator) -> Result<String> {
        let value = ev.evaluate(&self.written)?;
        Ok(text_of(ev, &value))
    }

    fn count(
        &self,
        ev: &mut Evaluator,
        key: &str,
        least: usize,
        most: usize,
    ) -> Result<Option<usize>> {
        match ev.evaluate(&self.written)?.small().map(usize::try_from) {
            Some(Ok(count)) if (least..=most).contains(&count) => Ok(Some(count)),
            _ => Err(self.wrong(format!("{key} from {least} to {most}"))),
        }
    }

    /// A word keeps its meaning even if the user has a variable of that name.
    fn word<T: Copy>(&self, ev: &mut Evaluator, key: &str, words: &[(&str, T)]) -> Result<T> {
        let meaning = |value: &Expr| {
            let name = value.name()?.name();
            words
                .iter()
                .find(|(word, _)| **word == *name)
                .map(|(_, meaning)| *meaning)
        };
        if let Some(found) = meaning(&self.written) {
            return Ok(found);
        }
        meaning(&ev.evaluate(&self.written)?).ok_or_else(|| {
            let choices: Vec<_> = words
                .iter()
                .take(4)
                .map(|(word, _)| format!("{key}={word}"))
                .collect();
            self.wrong(choices.join(" or "))
        })
    }

    fn styles(&self, ev: &mut Evaluator) -> Result<Vec<Style>> {
        let is_variable = self
            .written
            .symbol()
            .is_some_and(|name| STYLES.iter().all(|(word, _)| **word != *name.name()));
        let list = if is_variable {
            ev.evaluate(&self.written)?
        } else {
            self.written.clone()
        };
        let style = |written: &Expr| {
            Self {
                written: written.clone(),
                position: self.position,
            }
            .word(ev, "style", STYLES)
        };
        list.items_or_itself().iter().map(style).collect()
    }
}

fn text_of(ev: &Evaluator, value: &Expr) -> String {
    value
        .as_text()
        .map_or_else(|| ev.excerpt(value), str::to_owned)
}

/// The two sides of `name=value`.
pub fn as_option(argument: &Expr) -> Option<(Symbol, Expr)> {
    let [key, value] = argument
        .arguments(sym::Same)
        .or_else(|| argument.arguments(sym::Equation))?;
    Some((key.name()?, value))
}

impl Options {
    /// Each argument comes with its place in the call, counted from 1.
    pub fn read<'a>(
        ev: &mut Evaluator,
        arguments: impl IntoIterator<Item = (usize, &'a Held)>,
        most_points: usize,
    ) -> Result<Self> {
        let mut options = Self::default();
        for (position, argument) in arguments {
            let (key, written) = match as_option(argument) {
                Some((key, written)) => (Some(key), written),
                None => (None, argument.0.clone()),
            };
            let value = Value { written, position };
            if let Some(key) = key
                && options.set(ev, &key.name(), &value, most_points)?
            {
                continue;
            }
            let expected = "a range such as 0:10, or one of the options that its help lists";
            let range = value.range(ev)?.ok_or_else(|| value.wrong(expected))?;
            options.given.push(Given {
                variable: key,
                range,
            });
        }
        Ok(options)
    }

    /// `false` if there is no such option.
    fn set(
        &mut self,
        ev: &mut Evaluator,
        key: &str,
        value: &Value,
        most_points: usize,
    ) -> Result<bool> {
        let axis = AXES
            .iter()
            .position(|axis| key.starts_with(axis))
            .unwrap_or(0);
        match key {
            "xrange" | "yrange" | "zrange" => {
                let range = value.range(ev)?;
                self.ranges[axis] = Some(range.ok_or_else(|| value.wrong("a range such as 0:10"))?);
            }
            "xlabel" | "ylabel" | "zlabel" => self.labels.axes[axis] = value.text(ev)?,
            "xscale" | "yscale" | "zscale" => {
                self.scales[axis] = Some(value.word(ev, key, SCALES)?)
            }
            "xpoints" | "ypoints" => self.points[axis] = value.count(ev, key, 1, most_points)?,
            "points" => self.points = [value.count(ev, key, 1, most_points)?; 2],
            "depth" => self.depth = value.count(ev, key, 0, 40)?,
            "bins" => self.bins = value.count(ev, key, 1, 10_000)?,
            "levels" => self.levels = Some(ev.evaluate(&value.written)?),
            "style" => self.styles = value.styles(ev)?,
            "aspect" => self.has_equal_units = Some(value.word(ev, key, ASPECTS)?),
            "legend" => {
                let names = ev.evaluate(&value.written)?;
                let names = if names.is(sym::False) {
                    Items::default()
                } else {
                    names.items_or_itself()
                };
                self.legend = Some(names.iter().map(|name| text_of(ev, name)).collect());
            }
            "title" => self.labels.title = value.text(ev)?,
            "filename" => self.filename = Some(value.text(ev)?),
            "output" => self.output = value.word(ev, key, OUTPUTS)?,
            // Machine precision is finer than any picture.
            "precision" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn scale(&self, axis: usize) -> Scale {
        self.scales[axis].unwrap_or_default()
    }

    /// The positions on an axis of a range of values.
    pub fn positions(&self, axis: usize, values: Range) -> Result<Range> {
        let positions = self.scale(axis).positions(values);
        if !positions.is_drawable() || !positions.low.is_finite() {
            return fail(format!(
                "{}scale=log needs a range of positive numbers, but it is {}:{}",
                AXES[axis], values.low, values.high
            ));
        }
        Ok(positions)
    }

    /// The positions of the range that was asked for on an axis.
    pub fn window(&self, axis: usize) -> Result<Option<Range>> {
        self.ranges[axis]
            .map(|values| self.positions(axis, values))
            .transpose()
    }

    /// Gives the ranges without a name, and those named for a variable or an axis, to the first `axes` axes.
    pub fn assign_ranges(&mut self, variables: &[Symbol], axes: usize) -> Result<()> {
        let mut given = std::mem::take(&mut self.given);
        given.sort_by_key(|given| given.variable.is_none());
        for Given { variable, range } in given {
            let axis = match variable {
                Some(name) => variables
                    .iter()
                    .position(|&variable| variable == name)
                    .or_else(|| AXES[..axes].iter().position(|axis| **axis == *name.name())),
                None => self.ranges[..axes].iter().position(Option::is_none),
            };
            match (axis, variable) {
                (Some(axis), _) => self.ranges[axis] = Some(range),
                (None, Some(name)) => {
                    return fail(format!(
                        "{name} is neither a variable of this plot nor an option"
                    ));
                }
                (None, None) => return fail("this plot has more ranges than axes"),
            }
        }
        Ok(())
    }

    /// Axes without a label get their variable's name.
    pub fn label(&mut self, variables: &[Symbol]) {
        for (label, variable) in self.labels.axes.iter_mut().zip(variables) {
            if label.is_empty() {
                *label = variable.to_string();
            }
        }
    }

    /// The styles are taken in turn, so that one serves for all.
    pub fn style(&self, number: usize) -> Option<Style> {
        self.styles.get(number % self.styles.len().max(1)).copied()
    }
}
