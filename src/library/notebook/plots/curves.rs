//! Figures of curves that are followed along a parameter: graphs, and parametric and polar curves.

use std::f64::consts::TAU;

use super::options::Options;
use super::subject::{Subject, check_meaning, data_points};
use super::{DEFAULT_RANGE, figure_for};
use crate::library::prelude::*;
use crate::library::sampler::Formula;
use crate::render::plot::chart::{Extent, Figure, Series, Style};
use crate::render::plot::sampling::{self, Plan};
use crate::render::plot::{Point, Range, Scale, is_finite};
use crate::syntax::Printer;

/// A prime count keeps the first samples out of step with most periods.
const INTERVALS: usize = 199;
const INTERVALS_FOR_DOTS: usize = 50;
const LONGEST_NAME: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Graph,
    Parametric,
    Polar,
}

/// A formula that runs in machine arithmetic can be looked at far more closely.
fn plan(options: &Options, style: Style, is_quick: bool, parameter: Range) -> Result<Plan> {
    let has_dots = style != Style::Line;
    let intervals = options.points[0].unwrap_or(if has_dots {
        INTERVALS_FOR_DOTS
    } else {
        INTERVALS
    });
    Ok(Plan {
        parameter,
        intervals,
        depth: options.depth.unwrap_or(if has_dots { 0 } else { 14 }),
        scouts: if is_quick && options.points[0].is_none() {
            100
        } else {
            0
        },
        most_points: intervals + if is_quick { 100_000 } else { 20_000 },
        window: [options.window(0)?, options.window(1)?],
    })
}

/// Follows one curve, and adds it to the figure. For a graph, `parameter` is in positions on the first axis.
fn add_curve(
    ev: &mut Evaluator,
    figure: &mut Figure,
    options: &Options,
    (kind, written, variable): (Kind, &Expr, Symbol),
    parameter: Range,
) -> Result<()> {
    let parts = if kind == Kind::Parametric {
        written.items_or_itself().to_vec()
    } else {
        vec![written.clone()]
    };
    let mut formulas: Vec<_> = parts
        .iter()
        .map(|part| Formula::new(part, &[variable]))
        .collect();
    let style = options.style(figure.series.len()).unwrap_or(Style::Line);
    let mut plan = plan(
        options,
        style,
        formulas.iter().all(Formula::is_quick),
        parameter,
    )?;
    if kind == Kind::Graph {
        plan.window[0] = Some(parameter);
    }
    let [across, up] = figure.scales;
    let mut curve = |t: f64| -> Point {
        let [x, y] = match kind {
            Kind::Graph => return [t, up.position(formulas[0].at(ev, &[across.value(t)]))],
            Kind::Parametric => [0, 1].map(|axis| formulas[axis].at(ev, &[t])),
            Kind::Polar => {
                let radius = formulas[0].at(ev, &[t]);
                [radius * t.cos(), radius * t.sin()]
            }
        };
        [across.position(x), up.position(y)]
    };
    let trace = sampling::trace(&mut curve, &plan);
    formulas.into_iter().try_for_each(Formula::finish)?;

    let name = Printer::new(&ev.operators).excerpt(written, LONGEST_NAME);
    if let Some([width, height]) = trace.visible {
        let width = if kind == Kind::Graph {
            Extent::exact(width)
        } else {
            Extent::loose(Some(width))
        };
        figure.extents[0].include(width);
        figure.extents[1].include(Extent::loose(Some(height)));
    } else {
        parts.iter().try_for_each(|part| check_meaning(ev, part))?;
        let sort = if figure.scales.contains(&Scale::Logarithmic) {
            "positive"
        } else {
            "real"
        };
        ev.note(format!("{name} has no {sort} value in this range"));
    }
    if trace.is_too_fine {
        ev.note(format!(
            "{name} varies faster than the plot can follow; a narrower range shows its true shape"
        ));
    }
    let points = trace
        .points
        .into_iter()
        .map(|[x, y]| [across.value(x), up.value(y)]);
    figure
        .series
        .push(Series::new(name, style, vec![points.collect()]));
    Ok(())
}

/// The range of positions that points take on an axis.
fn spread(points: &[Point], scales: [Scale; 2], axis: usize) -> Option<Range> {
    let positions = points
        .iter()
        .map(|&[x, y]| [scales[0].position(x), scales[1].position(y)]);
    Range::around(
        positions
            .filter(|point| is_finite(point))
            .map(|point| point[axis]),
    )
}

fn add_points(ev: &mut Evaluator, figure: &mut Figure, options: &Options, points: Vec<Point>) {
    for axis in 0..2 {
        figure.extents[axis].include(Extent::loose(spread(&points, figure.scales, axis)));
        if figure.scales[axis] == Scale::Logarithmic
            && points.iter().any(|point| point[axis] <= 0.0)
        {
            ev.note("points that are not positive are left out of a logarithmic axis");
        }
    }
    let number = figure.series.len();
    let style = options.style(number).unwrap_or(Style::LineAndPoints);
    figure.series.push(Series::new(
        format!("points {}", number + 1),
        style,
        vec![points],
    ));
}

/// Without a range of their own, graphs are drawn across the points beside them, or across the plots under them.
fn domain(ev: &Evaluator, options: &Options, data: &[Option<Vec<Point>>]) -> Result<Range> {
    let scales = [options.scale(0), options.scale(1)];
    let of_points = data
        .iter()
        .flatten()
        .filter_map(|points| spread(points, scales, 0))
        .reduce(Range::union);
    let of_overlay = ev
        .memory
        .overlay
        .as_ref()
        .and_then(|under| under.extents[0].range());
    let default = match scales[0] {
        Scale::Linear => DEFAULT_RANGE,
        Scale::Logarithmic => Range::new(-1.0, 1.0),
    };
    let of_points = of_points.map(|range| range.opened().padded());
    Ok(options
        .window(0)?
        .or(of_points)
        .or(of_overlay)
        .unwrap_or(default))
}

pub fn graphs(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<Figure> {
    let subject = Subject::read(ev, code, options, &["x"])?;
    options.assign_ranges(&subject.variables, 2)?;
    let mut figure = figure_for(ev, options);
    let parts = subject.parts(|value| data_points(value).is_some());
    let data: Vec<_> = parts.iter().map(data_points).collect();
    let domain = domain(ev, options, &data)?;
    for (part, points) in parts.iter().zip(data) {
        match points {
            Some(points) => add_points(ev, &mut figure, options, points),
            None => {
                add_curve(
                    ev,
                    &mut figure,
                    options,
                    (Kind::Graph, part, subject.variables[0]),
                    domain,
                )?;
                options.label(&subject.variables);
            }
        }
    }
    Ok(figure)
}

fn along_parameter(
    ev: &mut Evaluator,
    kind: Kind,
    code: &Node,
    options: &mut Options,
) -> Result<Figure> {
    let subject = Subject::read(ev, code, options, &["t"])?;
    let variable = subject.variables[0];
    let own = options
        .given
        .iter()
        .position(|given| given.variable.is_none_or(|name| name == variable));
    let parameter = own.map_or(Range::new(0.0, TAU), |at| options.given.remove(at).range);
    options.assign_ranges(&[], 2)?;
    let is_pair = |value: &Expr| {
        value
            .arguments::<2>(sym::List)
            .is_some_and(|pair| !pair.iter().any(Expr::is_list))
    };
    let parts = subject.parts(|value| kind == Kind::Parametric && is_pair(value));
    if kind == Kind::Parametric && !parts.iter().all(is_pair) {
        return Err(wrong(1, "a pair {x, y} of formulas, or a list of pairs"));
    }
    let mut figure = figure_for(ev, options);
    figure.has_equal_units = kind == Kind::Polar;
    for part in &parts {
        add_curve(ev, &mut figure, options, (kind, part, variable), parameter)?;
    }
    Ok(figure)
}

pub fn parametric(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<Figure> {
    along_parameter(ev, Kind::Parametric, code, options)
}

pub fn polar(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<Figure> {
    along_parameter(ev, Kind::Polar, code, options)
}
