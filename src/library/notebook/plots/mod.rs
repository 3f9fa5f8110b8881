//! The plot functions. Each builds a figure, which is then shown, or laid over others.

mod curves;
mod fields;
mod options;
mod output;
mod subject;

use options::{Options, as_option};
use output::Table;

use crate::library::prelude::*;
use crate::render::plot::chart::{self, Extent, Figure, Series, Style};
use crate::render::plot::{Range, Scale, histogram, is_finite};
use crate::tidy::numeric;

const DEFAULT_RANGE: Range = Range::new(-5.0, 5.0);
const MOST_POINTS_ON_CURVE: usize = 100_000;
const MOST_POINTS_ON_SIDE: usize = 300;

/// An empty figure. Inside `Overlay`, scales that are not given are those of the plots under it.
fn figure_for(ev: &Evaluator, options: &mut Options) -> Figure {
    if let Some(under) = &ev.memory.overlay {
        for (own, inherited) in options.scales.iter_mut().zip(under.scales) {
            own.get_or_insert(inherited);
        }
    }
    Figure {
        scales: [options.scale(0), options.scale(1)],
        ..Figure::default()
    }
}

/// What the options say overrides what the figure has found for itself.
fn apply_options(figure: &mut Figure, options: &Options) -> Result<()> {
    for axis in 0..2 {
        if let Some(values) =
            options.ranges[axis].filter(|_| figure.extents[axis].range().is_some())
        {
            let positions = figure.scales[axis].positions(values);
            let positions = if positions.is_drawable() {
                positions
            } else {
                options.positions(axis, values)?
            };
            figure.extents[axis] = Extent::exact(positions);
        }
        if !options.labels.axes[axis].is_empty() {
            figure.labels.axes[axis].clone_from(&options.labels.axes[axis]);
        }
    }
    if !options.labels.title.is_empty() {
        figure.labels.title.clone_from(&options.labels.title);
    }
    if let Some(names) = &options.legend {
        figure.has_legend = true;
        for (number, series) in figure.series.iter_mut().enumerate() {
            series.name = names.get(number).cloned().unwrap_or_default();
        }
    }
    figure.has_equal_units = options.has_equal_units.unwrap_or(figure.has_equal_units);
    Ok(())
}

fn lay_over(under: &mut Figure, figure: Figure) -> Result<()> {
    if under.series.is_empty() {
        under.scales = figure.scales;
    } else if under.scales != figure.scales {
        return fail("the plots have different scales; give xscale or yscale to Overlay itself");
    }
    under.series.extend(figure.series);
    for (extent, other) in under.extents.iter_mut().zip(figure.extents) {
        extent.include(other);
    }
    let labels = under
        .labels
        .axes
        .iter_mut()
        .chain([&mut under.labels.title]);
    for (label, other) in labels.zip(figure.labels.axes.into_iter().chain([figure.labels.title])) {
        if label.is_empty() {
            *label = other;
        }
    }
    under.has_equal_units |= figure.has_equal_units;
    under.has_legend |= figure.has_legend;
    Ok(())
}

fn points_of(figure: &Figure) -> Table {
    let curves = figure.series.iter().flat_map(|series| &series.curves);
    curves
        .map(|curve| {
            curve
                .iter()
                .filter(|point| is_finite(*point))
                .map(|point| point.to_vec())
                .collect()
        })
        .collect()
}

/// `table` is the data, if they are not the figure's points.
fn finish(
    ev: &mut Evaluator,
    mut figure: Figure,
    options: &Options,
    table: Option<Table>,
) -> Result<Expr> {
    apply_options(&mut figure, options)?;
    if let Some(under) = &mut ev.memory.overlay
        && options.output == options::Output::Picture
    {
        return lay_over(under, figure).map(|()| Expr::TRUE);
    }
    if figure.extents.iter().any(|extent| extent.range().is_none()) {
        return output::nothing_to_draw();
    }
    let table = || table.unwrap_or_else(|| points_of(&figure));
    output::deliver(ev, options, table, || chart::draw(&figure))
}

type Builder = fn(&mut Evaluator, &Node, &mut Options) -> Result<Figure>;

fn plot(
    ev: &mut Evaluator,
    build: Builder,
    code: &Node,
    arguments: &[Held],
    most_points: usize,
) -> Result<Expr> {
    let mut options = Options::read(ev, (2..).zip(arguments), most_points)?;
    let figure = build(ev, code, &mut options)?;
    finish(ev, figure, &options, None)
}

fn bars(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<Figure> {
    let list = ev
        .eval(code)?
        .items_of(sym::List)
        .ok_or_else(|| wrong(1, "a list of numbers"))?;
    options.assign_ranges(&[], 2)?;
    let mut figure = figure_for(ev, options);
    let [across, up] = figure.scales;
    let mut positions = Vec::new();
    for (place, item) in (1..)
        .zip(list.iter())
        .filter(|(_, item)| !item.is(sym::Empty))
    {
        let Some(position) = numeric::to_f64(item)
            .map(|value| across.position(value))
            .filter(|at| is_finite(&[*at]))
        else {
            let sort = if across == Scale::Linear {
                "real"
            } else {
                "positive"
            };
            return fail(format!(
                "Histogram: item {place}, {}, is not a {sort} number",
                ev.excerpt(item)
            ));
        };
        positions.push(position);
    }
    let corners = histogram::bars(&positions, options.window(0)?, options.bins);
    let Some(counts) = Range::around(corners.iter().map(|corner| corner[1])) else {
        return fail("Histogram: there are no values to count");
    };
    figure.extents[0] = Extent::loose(Range::around(corners.iter().map(|corner| corner[0])));
    let floor = if up == Scale::Linear {
        0.0
    } else {
        up.position(0.5)
    };
    figure.extents[1] = Extent::exact(Range::new(floor, floor));
    figure.extents[1].loose = Some(Range::new(floor, up.position(counts.high)));
    figure.labels.axes[1] = "count".to_owned();
    let corners = corners
        .into_iter()
        .map(|[x, count]| [across.value(x), count])
        .collect();
    figure
        .series
        .push(Series::new("values".to_owned(), Style::Bars, vec![corners]));
    Ok(figure)
}

fn overlay(ev: &mut Evaluator, arguments: &[Held]) -> Result<Expr> {
    let (settings, plots): (Vec<_>, Vec<_>) = (1..)
        .zip(arguments)
        .partition(|(_, argument)| as_option(argument).is_some());
    let mut options = Options::read(ev, settings, MOST_POINTS_ON_CURVE)?;
    options.assign_ranges(&[], 2)?;
    let empty = figure_for(ev, &mut options);
    let outer = ev.memory.overlay.replace(empty);
    let drawn = ev.guard(|ev| {
        for (position, plot) in plots {
            let count =
                |ev: &Evaluator| ev.memory.overlay.as_ref().map(|figure| figure.series.len());
            let before = count(ev);
            ev.evaluate(plot)?;
            if count(ev) == before {
                return Err(wrong(
                    position,
                    "a call that draws a plot (one that is kept in a variable is already drawn)",
                ));
            }
        }
        Ok(())
    });
    let mut figure = std::mem::replace(&mut ev.memory.overlay, outer).unwrap_or_default();
    drawn?;
    let lines = figure
        .series
        .iter_mut()
        .filter(|series| !matches!(series.style, Style::Bars | Style::Arrows));
    for (number, series) in lines.enumerate() {
        series.style = options.style(number).unwrap_or(series.style);
    }
    finish(ev, figure, &options, None)
}

functions! { "Plots", ev;
    /// Draws a function of one variable, a list of points `{x,y}`, or a list of those, over a range: `0:10` or `t=0:10`.
    /// Options, written `name=value`: `yrange`, `title`, `xlabel`, `ylabel`, `legend={...}`, `xscale=log`, `yscale=log`,
    /// `aspect=equal`, `style` (`line`, `points` or `linespoints`, or a list of those), `points` and `depth` (of sampling),
    /// `filename` (SVG, PNG or PDF, by its ending), and `output=data` or `output=datafile` for the points instead.
    /// Plot2D(2*x, 0:1, points=2, output=data) ==> {{{0,0},{0.5,1.},{1.,2.}}}
    fn Plot2D(functions: Code, options: Vec<Held>) { plot(ev, curves::graphs, &functions, &options, MOST_POINTS_ON_CURVE)? }

    /// Draws the curve `{x, y}`, or a list of them, as a parameter runs through a range. It takes the options of `Plot2D`.
    /// ParametricPlot({2*t, 1-t}, 0:1, points=1, output=data) ==> {{{0,1.},{2.,0}}}
    fn ParametricPlot(curve: Code, options: Vec<Held>) { plot(ev, curves::parametric, &curve, &options, MOST_POINTS_ON_CURVE)? }

    /// Draws a radius as a function of the angle, by default from 0 to `2*Pi`. It takes the options of `Plot2D`.
    /// PolarPlot(2+t, 0:Pi, output=data)[1][1] ==> {2.,0}
    fn PolarPlot(radius: Code, options: Vec<Held>) { plot(ev, curves::polar, &radius, &options, MOST_POINTS_ON_CURVE)? }

    /// Draws where the sides of an equation in two variables cross, over two ranges. It takes the options of `Plot2D`.
    /// Length(ImplicitPlot(x^2-y^2 == 1, -2:2, -2:2, output=data)) ==> 2
    fn ImplicitPlot(equation: Code, options: Vec<Held>) { plot(ev, fields::implicit, &equation, &options, MOST_POINTS_ON_SIDE)? }

    /// Draws curves on which a function of two variables is constant, over two ranges.
    /// It takes the options of `Plot2D`, and `levels`: about how many, or a list of them.
    /// Length(ContourPlot(x^2+y^2, -2:2, -2:2, levels={1,2,3}, output=data)) ==> 3
    fn ContourPlot(function: Code, options: Vec<Held>) { plot(ev, fields::contours, &function, &options, MOST_POINTS_ON_SIDE)? }

    /// Draws the field `{u, v}` as arrows, over two ranges. It takes the options of `Plot2D`. In the data an arrow is `{x,y,u,v}`.
    /// VectorPlot({-y, x}, 0:2, 0:4, points=1, output=data) ==> {{{1.,2.,-2.,1.}}}
    fn VectorPlot(field: Code, options: Vec<Held>) {
        let mut options = Options::read(ev, (2..).zip(&options), MOST_POINTS_ON_SIDE)?;
        let (figure, table) = fields::arrows(ev, &field, &mut options)?;
        finish(ev, figure, &options, Some(table))?
    }

    /// Draws how many values fall in each bin, and skips `Empty`. It takes the options of `Plot2D`, and `bins` for their number.
    /// The data are the corners of the bars.
    /// Histogram({1,2,2}, bins=1, output=data) ==> {{{1.,0},{1.,3.},{2.,3.},{2.,0}}}
    fn Histogram(values: Code, options: Vec<Held>) { plot(ev, bars, &values, &options, MOST_POINTS_ON_CURVE)? }

    /// Draws several plots in one. Options of `Plot2D` among them apply to the whole.
    /// Length(Overlay(Plot2D(x, 0:1), PolarPlot(1), output=data)) ==> 2
    fn Overlay(plots: Vec<Held>) { overlay(ev, &plots)? }

    /// Draws a function of two variables, or a list of them, over two ranges, which may be named as in `t=0:1`.
    /// Otherwise a variable goes on the axis whose label names it, `x` goes first, and others follow the alphabet.
    /// It takes the options of `Plot2D`, and `xrange`, `zrange`, `zlabel`, `zscale`, `xpoints` and `ypoints`.
    /// Length(Plot3DS(x*y, 0:1, 0:1, points=2, output=data)[1]) ==> 9
    fn Plot3DS(functions: Code, options: Vec<Held>) {
        let options = Options::read(ev, (2..).zip(&options), MOST_POINTS_ON_SIDE)?;
        fields::surfaces(ev, &functions, options)?
    }
}
