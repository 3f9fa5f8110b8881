//! Plots of functions over a rectangle: implicit curves, contours, arrows and surfaces.

use super::options::Options;
use super::output::{self, Table};
use super::subject::{Subject, check_meaning};
use super::{DEFAULT_RANGE, figure_for};
use crate::library::prelude::*;
use crate::library::sampler::Formula;
use crate::render::plot::chart::{Extent, Figure, Series, Style};
use crate::render::plot::contour::Grid;
use crate::render::plot::surface::{self, Surface};
use crate::render::plot::{Axis, Point, Range, Scale, is_finite};
use crate::tidy::factors::without_even_powers;
use crate::tidy::numeric;

const LEVELS: usize = 14;
const MOST_LEVELS: usize = 200;
const ARROWS: usize = 16;
const FACETS: usize = 36;

/// A subject of two variables, and where it is sampled.
struct Region {
    subject: Subject,
    scales: [Scale; 2],
    /// In positions.
    ranges: [Range; 2],
}

impl Region {
    fn read(ev: &mut Evaluator, code: &Node, options: &mut Options, axes: usize) -> Result<Self> {
        let subject = Subject::read(ev, code, options, &["x", "y"])?;
        options.assign_ranges(&subject.variables, axes)?;
        options.label(&subject.variables);
        let range =
            |axis: usize| options.positions(axis, options.ranges[axis].unwrap_or(DEFAULT_RANGE));
        Ok(Self {
            subject,
            scales: [options.scale(0), options.scale(1)],
            ranges: [range(0)?, range(1)?],
        })
    }

    /// The region, and an empty figure that covers it.
    fn with_figure(
        ev: &mut Evaluator,
        code: &Node,
        options: &mut Options,
    ) -> Result<(Self, Figure)> {
        let mut figure = figure_for(ev, options);
        let region = Self::read(ev, code, options, 2)?;
        figure.extents = region.ranges.map(Extent::exact);
        Ok((region, figure))
    }

    fn values(&self, [x, y]: Point) -> Point {
        [self.scales[0].value(x), self.scales[1].value(y)]
    }

    /// The curves at each of the levels that `choose` picks, with its label.
    fn contours(
        &self,
        ev: &mut Evaluator,
        written: &Expr,
        options: &Options,
        choose: impl FnOnce(&Grid) -> Vec<(f64, String)>,
    ) -> Result<Vec<Series>> {
        let mut formula = Formula::new(written, &self.subject.variables);
        // Odd counts keep the nodes off the axes, where many curves have their crossings and poles.
        let usual = if formula.is_quick() { 151 } else { 51 };
        let field = &mut |place| formula.at(ev, &self.values(place));
        let grid = Grid::sample(
            field,
            self.ranges,
            options.points.map(|count| count.unwrap_or(usual)),
        );
        let mut series = Vec::new();
        for (level, label) in choose(&grid) {
            let in_values =
                |curve: Vec<Point>| curve.into_iter().map(|place| self.values(place)).collect();
            let curves = grid
                .contours(field, level)
                .into_iter()
                .map(in_values)
                .collect();
            series.push(Series::new(
                label,
                options.style(0).unwrap_or(Style::Line),
                curves,
            ));
        }
        formula.finish()?;
        if !grid.has_values() {
            check_meaning(ev, written)?;
            return output::nothing_to_draw();
        }
        Ok(series)
    }
}

pub fn implicit(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<Figure> {
    if code.source().has_head(sym::Same) {
        return Err(wrong(1, "an equation, which is written with =="));
    }
    let (region, mut figure) = Region::with_figure(ev, code, options)?;
    for (number, equation) in region.subject.parts(|_| false).iter().enumerate() {
        let difference = match equation.arguments::<2>(sym::Equation) {
            Some(sides) => Expr::call(sym::Minus, sides),
            None => equation.clone(),
        };
        let difference = without_even_powers(&difference).unwrap_or(difference);
        let name = ev.excerpt(equation);
        for mut series in
            region.contours(ev, &difference, options, |_| vec![(0.0, name.clone())])?
        {
            if series.curves.is_empty() {
                ev.note(format!(
                    "no curve was found on which the sides of {name} cross"
                ));
            }
            series.style = options.style(number).unwrap_or(Style::Line);
            figure.series.push(series);
        }
    }
    Ok(figure)
}

pub fn contours(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<Figure> {
    let (region, mut figure) = Region::with_figure(ev, code, options)?;
    let refusal = || {
        fail(format!(
            "levels must be a count up to {MOST_LEVELS}, or a list of real numbers"
        ))
    };
    let (mut count, mut listed) = (LEVELS, None);
    match &options.levels {
        None => {}
        Some(Expr::Int(given)) if (1..=MOST_LEVELS as i64).contains(given) => {
            count = *given as usize
        }
        Some(list) if list.is_list() => {
            let level = |level: &Expr| Some((numeric::to_f64(level)?, ev.excerpt(level)));
            let Some(levels) = list
                .items_or_itself()
                .iter()
                .map(level)
                .collect::<Option<Vec<_>>>()
            else {
                return refusal();
            };
            listed = Some(levels);
        }
        Some(_) => return refusal(),
    }
    let choose = |grid: &Grid| listed.unwrap_or_else(|| grid.levels(count));
    figure.series = region.contours(ev, &region.subject.value, options, choose)?;
    figure.series.retain(|series| !series.curves.is_empty());
    if figure.series.is_empty() {
        ev.note("the function crosses none of the levels in this region");
    }
    let steps = figure.series.len().max(2) - 1;
    for (number, series) in figure.series.iter_mut().enumerate() {
        series.grade = Some(number as f64 / steps as f64);
    }
    figure.has_legend = true;
    Ok(figure)
}

/// The figure, and a row `{x, y, u, v}` for each arrow.
pub fn arrows(ev: &mut Evaluator, code: &Node, options: &mut Options) -> Result<(Figure, Table)> {
    let (region, mut figure) = Region::with_figure(ev, code, options)?;
    let Some(parts) = region.subject.value.arguments::<2>(sym::List) else {
        return Err(wrong(1, "a pair {u, v} of formulas"));
    };
    let mut formulas = parts
        .each_ref()
        .map(|part| Formula::new(part, &region.subject.variables));
    let counts = options.points.map(|count| count.unwrap_or(ARROWS));
    let middles = |axis: usize| {
        region.ranges[axis]
            .steps(2 * counts[axis])
            .skip(1)
            .step_by(2)
    };
    let mut rows = Vec::new();
    for place in middles(0).flat_map(|x| middles(1).map(move |y| [x, y])) {
        let [x, y] = region.values(place);
        let [u, v] = formulas.each_mut().map(|formula| formula.at(ev, &[x, y]));
        rows.push([x, y, u, v]);
    }
    formulas.into_iter().try_for_each(Formula::finish)?;
    rows.retain(|row| is_finite(row));
    if rows.is_empty() {
        parts.iter().try_for_each(|part| check_meaning(ev, part))?;
        return output::nothing_to_draw();
    }
    let ends = fitted_arrows(&rows, &region, counts);
    figure
        .series
        .push(Series::new(String::new(), Style::Arrows, vec![ends]));
    Ok((figure, vec![rows.iter().map(|row| row.to_vec()).collect()]))
}

/// Tails and tips. Lengths are in proportion, but the longest tenth are cut, so that a pole does not dwarf the rest.
fn fitted_arrows(rows: &[[f64; 4]], region: &Region, counts: [usize; 2]) -> Vec<Point> {
    let velocity = |row: &[f64; 4]| {
        [0, 1].map(|axis| match region.scales[axis] {
            Scale::Linear => row[2 + axis],
            Scale::Logarithmic => row[2 + axis] / (row[axis] * std::f64::consts::LN_10),
        })
    };
    let cells_crossed = |row: &[f64; 4]| {
        let [across, up] = [0, 1]
            .map(|axis| velocity(row)[axis] * counts[axis] as f64 / region.ranges[axis].length());
        across.hypot(up)
    };
    let mut lengths: Vec<_> = rows.iter().map(cells_crossed).collect();
    lengths.sort_by(f64::total_cmp);
    let full = lengths[lengths.len() * 9 / 10].max(f64::MIN_POSITIVE);
    let ends = |row: &[f64; 4]| {
        let time = 0.45 / cells_crossed(row).max(full);
        let end = |side: f64| {
            [0, 1].map(|axis| {
                region.scales[axis].position(row[axis]) + side * velocity(row)[axis] * time
            })
        };
        [region.values(end(-1.0)), region.values(end(1.0))]
    };
    rows.iter().flat_map(ends).collect()
}

pub fn surfaces(ev: &mut Evaluator, code: &Node, mut options: Options) -> Result<Expr> {
    if ev.memory.overlay.is_some() {
        return fail("Overlay takes plots on two axes; give Plot3DS a list of functions instead");
    }
    let region = Region::read(ev, code, &mut options, 3)?;
    let (height, intervals) = (
        options.scale(2),
        options.points.map(|count| count.unwrap_or(FACETS)),
    );
    let mut surfaces = Vec::new();
    for part in region.subject.parts(|_| false) {
        let mut formula = Formula::new(&part, &region.subject.variables);
        let field = &mut |place| height.position(formula.at(ev, &region.values(place)));
        let surface = Surface::sample(field, region.ranges, intervals);
        formula.finish()?;
        if !surface.vertices.iter().any(|vertex| is_finite(vertex)) {
            check_meaning(ev, &part)?;
        }
        surfaces.push(surface);
    }
    let Some(found) = surface::heights(&surfaces) else {
        return output::nothing_to_draw();
    };
    let positions = [
        region.ranges[0],
        region.ranges[1],
        options.window(2)?.unwrap_or(found.opened()),
    ];
    let axes = [0, 1, 2].map(|axis| Axis {
        scale: options.scale(axis),
        positions: positions[axis],
    });
    let row = |vertex: &surface::Vertex| {
        (0..3)
            .map(|axis| axes[axis].scale.value(vertex[axis]))
            .collect()
    };
    let rows = |surface: &Surface| {
        surface
            .vertices
            .iter()
            .filter(|vertex| is_finite(*vertex))
            .map(row)
            .collect()
    };
    let table = || surfaces.iter().map(rows).collect();
    output::deliver(ev, &options, table, || {
        Some(surface::draw(&surfaces, axes, &options.labels))
    })
}
