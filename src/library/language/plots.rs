//! `Plot2D` and `Plot3DS`: their options, and where the picture goes.

use crate::eval::{Bundle, ErrorKind};
use crate::library::prelude::*;
use crate::library::sampler::Sampler;
use crate::number::Decimal;
use crate::number::context;
use crate::render::plot::curves::{self, Curve};
use crate::render::plot::{self, Labels, Range, sampling, surface};
use crate::syntax::Printer;
use crate::tidy::numeric;

const DEFAULT_RANGE: Range = Range(-5.0, 5.0);

#[derive(Default)]
struct Options {
    ranges: [Option<Range>; 3],
    points: [Option<usize>; 2],
    depth: Option<usize>,
    output: String,
    filename: Option<String>,
    labels: Labels,
}

fn range(value: &Expr) -> Option<Range> {
    let [from, to] = value
        .arguments(sym::Cons)
        .or_else(|| value.arguments(sym::List))?;
    let (from, to) = (numeric::to_f64(&from)?, numeric::to_f64(&to)?);
    Some(Range(from.min(to), from.max(to))).filter(|range| range.length().is_normal())
}

impl Options {
    fn read(ev: &mut Evaluator, written: &[Held], most_points: usize) -> Result<Self> {
        let (mut options, mut ranges_given) = (Self::default(), 0);
        for (position, argument) in (2..).zip(written) {
            let pair = argument
                .arguments(sym::Same)
                .or_else(|| argument.arguments(sym::Equation));
            let (key, value) = match pair {
                Some([key, value]) => (
                    key.name().map(|key| key.to_string()).unwrap_or_default(),
                    value,
                ),
                None => (
                    ["xrange", "yrange", "zrange", ""][ranges_given.min(3)].to_owned(),
                    argument.0.clone(),
                ),
            };
            ranges_given +=
                usize::from(!argument.has_head(sym::Same) && !argument.has_head(sym::Equation));
            let value = if key == "output" && value.is_atom() {
                value
            } else {
                ev.evaluate(&value)?
            };
            let text = value
                .as_text()
                .map_or_else(|| ev.excerpt(&value), str::to_owned);
            let count = |least: usize, most: usize| {
                let count = value
                    .small()
                    .map(|n| n as usize)
                    .filter(|n| (least..=most).contains(n));
                count
                    .map(Some)
                    .ok_or_else(|| wrong(position, format!("{key} from {least} to {most}")))
            };
            let axis = ["x", "y", "z"]
                .iter()
                .position(|axis| key.starts_with(axis))
                .unwrap_or(0);
            match key.as_str() {
                "xrange" | "yrange" | "zrange" => {
                    options.ranges[axis] =
                        Some(range(&value).ok_or_else(|| wrong(position, "a range such as 0:10"))?);
                }
                "xlabel" | "ylabel" | "zlabel" => options.labels.axes[axis] = text,
                "xpoints" | "ypoints" => options.points[axis] = count(1, most_points)?,
                "points" => options.points = [count(1, most_points)?; 2],
                "depth" => options.depth = count(0, 40)?,
                "title" => options.labels.title = text,
                "filename" => options.filename = Some(text),
                "output" => options.output = text,
                // Machine precision is finer than any picture.
                "precision" => {}
                _ => {
                    return Err(wrong(
                        position,
                        "a range, or one of the options that its help lists",
                    ));
                }
            }
        }
        Ok(options)
    }

    fn label(&mut self, variables: &[Symbol]) {
        for (label, variable) in self
            .labels
            .axes
            .iter_mut()
            .zip(variables)
            .filter(|(label, _)| label.is_empty())
        {
            *label = variable.to_string();
        }
    }

    /// Gives the points, writes them to a file, or shows the picture.
    fn deliver(
        &self,
        ev: &mut Evaluator,
        sets: Vec<Vec<Vec<f64>>>,
        draw: impl FnOnce() -> String,
    ) -> Result<Expr> {
        let finite = |set: Vec<Vec<f64>>| {
            set.into_iter()
                .filter(|point| point.iter().all(|value| value.is_finite()))
        };
        if self.output == "data" {
            let number = |value: f64| {
                Decimal::from_f64(value)
                    .filter(|value| !value.is_zero())
                    .map_or(Expr::ZERO, |value| {
                        value.rounded(context::digits().min(15)).into()
                    })
            };
            let point = |point: Vec<f64>| Expr::list(point.into_iter().map(number));
            return Ok(Expr::list(
                sets.into_iter()
                    .map(|set| Expr::list(finite(set).map(point))),
            ));
        }
        let (bytes, extension) = if self.output == "datafile" {
            let line = |point: Vec<f64>| {
                point
                    .iter()
                    .map(f64::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
                    + "\n"
            };
            (
                sets.into_iter()
                    .map(|set| finite(set).map(line).collect::<String>())
                    .collect::<Vec<_>>()
                    .join("\n"),
                ".data",
            )
        } else {
            (draw(), ".svg")
        };
        if self.filename.is_none() && extension == ".svg" && ev.host.shows_pictures() {
            ev.host.display(Bundle {
                text: "(a plot)".to_owned(),
                latex: None,
                svg: Some(bytes),
            })?;
            return Ok(Expr::TRUE);
        }
        let path = self
            .filename
            .clone()
            .map_or_else(|| ev.gate.temporary(extension), Ok)?;
        let png = (extension == ".svg" && path.to_lowercase().ends_with(".png"))
            .then(|| plot::to_png(&bytes))
            .flatten();
        ev.gate
            .write(&path, png.as_deref().unwrap_or(bytes.as_bytes()))?;
        ev.write(&format!("The plot is in {path}\n"))
            .map(|()| Expr::TRUE)
    }
}

fn data_points(value: &Expr) -> Option<Vec<(f64, f64)>> {
    let point = |item: &Expr| {
        item.arguments(sym::List).and_then(|[x, y]| {
            Some((
                numeric::to_f64(&x)?,
                numeric::to_f64(&y).unwrap_or(f64::NAN),
            ))
        })
    };
    value
        .items_of(sym::List)
        .filter(|items| !items.is_empty())?
        .iter()
        .map(point)
        .collect()
}

/// What to draw, and its variables. A function that needs numbers, such as one with `If`, is kept as it is written.
fn subjects(
    ev: &mut Evaluator,
    code: &Node,
    defaults: &[&str],
) -> Result<(Vec<Expr>, Vec<Symbol>)> {
    let (value, is_held) = match ev.attempt(|ev| ev.eval(code)) {
        Err(error)
            if error.kind == ErrorKind::Evaluation && error.message.contains("True or False") =>
        {
            (code.source(), true)
        }
        other => (other?, false),
    };
    let mut variables = value.variables();
    variables.retain(|&name| !is_held || ev.scopes.peek(name).is_none());
    halt::sort_by(&mut variables, |a, b| a.name().cmp(&b.name()));
    if variables.len() > defaults.len() {
        let most = if defaults.len() == 1 {
            "one variable"
        } else {
            "two variables"
        };
        return fail(format!(
            "a plot may have {most}, but this has {}",
            ev.excerpt(&variables.into())
        ));
    }
    if variables.len() < defaults.len() {
        let spare: Vec<_> = defaults
            .iter()
            .map(|name| Symbol::new(name))
            .filter(|name| !variables.contains(name))
            .collect();
        variables.extend(&spare[..defaults.len() - variables.len()]);
        variables.sort_by_key(|name| name.name());
    }
    let several = value
        .items_of(sym::List)
        .filter(|_| data_points(&value).is_none());
    Ok((
        several.map_or_else(|| vec![value.clone()], |items| items.to_vec()),
        variables,
    ))
}

fn nothing_to_draw<T>() -> Result<T> {
    fail("there is nothing to draw, since the function has no real value in this range")
}

fn plot_curves(ev: &mut Evaluator, code: &Node, mut options: Options) -> Result<Expr> {
    let (subjects, variables) = subjects(ev, code, &["x"])?;
    let domain = options.ranges[0].unwrap_or(DEFAULT_RANGE);
    let (mut curves, mut heights, mut widths) = (Vec::new(), Vec::new(), Vec::new());
    for (number, subject) in (1..).zip(&subjects) {
        if let Some(points) = data_points(subject) {
            heights.extend(points.iter().map(|point| point.1));
            widths.extend(Range::around(points.iter().map(|point| point.0)).map(Range::padded));
            curves.push(Curve {
                name: format!("points {number}"),
                points,
                is_data: true,
            });
            continue;
        }
        let mut sampler = Sampler::new(ev, subject, &variables);
        let function = &mut |x| sampler.at(&[x]);
        // A prime count keeps the samples out of step with most periods.
        let samples = sampling::evenly(function, domain, options.points[0].unwrap_or(199));
        let visible = options.ranges[1].or_else(|| sampling::visible_range(function, &samples));
        let points = visible.map(|visible| {
            sampling::refined(
                function,
                &samples,
                visible.padded(),
                options.depth.unwrap_or(8),
            )
        });
        sampler.finish()?;
        // A peak between two samples counts, unless it is far out.
        let is_near =
            |y: &f64| visible.is_some_and(|range| (range.at(-0.1)..=range.at(1.1)).contains(y));
        heights.extend(points.iter().flatten().map(|point| point.1).filter(is_near));
        widths.push(domain);
        curves.push(Curve {
            name: Printer::new(&ev.operators).excerpt(subject, 40),
            points: points.unwrap_or_default(),
            is_data: false,
        });
        options.label(&variables);
    }
    let across = options.ranges[0]
        .or_else(|| Range::around(widths.iter().flat_map(|range| [range.0, range.1])));
    let up =
        Range::around(heights.into_iter()).map(|found| options.ranges[1].unwrap_or(found.padded()));
    let Some((across, up)) = across.zip(up) else {
        return nothing_to_draw();
    };
    let sets = curves
        .iter()
        .map(|curve| curve.points.iter().map(|&(x, y)| vec![x, y]).collect())
        .collect();
    options.deliver(ev, sets, || {
        curves::draw(&curves, [across, up], &options.labels)
    })
}

fn plot_surfaces(ev: &mut Evaluator, code: &Node, mut options: Options) -> Result<Expr> {
    let (subjects, variables) = subjects(ev, code, &["x", "y"])?;
    let [across, deep] = [0, 1].map(|axis| options.ranges[axis].unwrap_or(DEFAULT_RANGE));
    let steps = |range: Range, count: Option<usize>| {
        sampling::evenly(&mut |_| 0.0, range, count.unwrap_or(36))
    };
    let (xs, ys) = (
        steps(across, options.points[0]),
        steps(deep, options.points[1]),
    );
    let mut surfaces: Vec<surface::Grid> = Vec::new();
    for subject in &subjects {
        let mut sampler = Sampler::new(ev, subject, &variables);
        surfaces.push(
            xs.iter()
                .map(|&(x, _)| {
                    ys.iter()
                        .map(|&(y, _)| [x, y, sampler.at(&[x, y])])
                        .collect()
                })
                .collect(),
        );
        sampler.finish()?;
    }
    let Some(up) = Range::around(surfaces.iter().flatten().flatten().map(|point| point[2])) else {
        return nothing_to_draw();
    };
    options.label(&variables);
    let sets = surfaces
        .iter()
        .map(|grid| grid.iter().flatten().map(|point| point.to_vec()).collect())
        .collect();
    options.deliver(ev, sets, || {
        surface::draw(
            &surfaces,
            [across, deep, options.ranges[2].unwrap_or(up)],
            &options.labels,
        )
    })
}

functions! { "Plots", ev;
    /// Draws a function of one variable, a list of points `{x,y}`, or a list of those, over a range such as `0:10`.
    /// Options, written `name=value`: `yrange`, `points`, `depth`, `title`, `xlabel`, `ylabel`,
    /// `filename` (SVG, or PNG by its ending), and `output=data` or `output=datafile` for the points instead.
    /// Plot2D(2*x, 0:1, points=2, output=data) ==> {{{0,0},{0.5,1.},{1.,2.}}}
    fn Plot2D(functions: Code, options: Vec<Held>) {
        let options = Options::read(ev, &options, 100_000)?;
        plot_curves(ev, &functions, options)?
    }

    /// Draws a function of two variables, or a list of them, over two ranges. The variables are in alphabetical order.
    /// It takes the options of `Plot2D`, and `xrange`, `zrange`, `zlabel`, `xpoints` and `ypoints`.
    /// Length(Plot3DS(x*y, 0:1, 0:1, points=2, output=data)[1]) ==> 9
    fn Plot3DS(functions: Code, options: Vec<Held>) {
        let options = Options::read(ev, &options, 300)?;
        plot_surfaces(ev, &functions, options)?
    }
}
