//! Systems of equations, by substitution, by splitting on factors, and by Gröbner bases.

use super::periodic::has_wave;
use super::{satisfies, solve};
use crate::algebra::poly::{Fraction, Poly, groebner};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort;
use crate::halt::stack;
use crate::number::context;
use crate::symbolic::bridge::Generators;
use crate::symbolic::shape::is_finite;
use crate::symbolic::simplify::{normal, write_plainly};
use crate::symbolic::zero;
use crate::tidy::functions::substitute;
use crate::tidy::numeric;

/// The values of some unknowns, in terms of the others.
type Solution = Vec<(Symbol, Expr)>;

/// A system as polynomials, whose first variables are the unknowns.
struct System<'a> {
    unknowns: &'a [Symbol],
    generators: Generators,
    polys: Vec<Poly>,
}

impl<'a> System<'a> {
    /// The inner `None` means that an equation cannot hold.
    fn read(equations: &[Expr], unknowns: &'a [Symbol]) -> Option<Option<Self>> {
        let mut generators = Generators::canonical(
            &unknowns.iter().map(|&name| name.into()).collect::<Vec<_>>(),
            equations,
        );
        let mut polys = Vec::new();
        for equation in equations {
            let Some(fraction) = generators.read_reduced(equation) else {
                return Some(None);
            };
            let numer = generators.write_poly(&fraction.numer);
            if unknowns.iter().any(|&name| numer.contains(&name.into())) {
                polys.extend(Some(fraction.numer.primitive()).filter(|poly| !polys.contains(poly)));
            } else if !zero::is_zero(&numer)? && !is_rounding_error(equation) {
                return Some(None);
            }
        }
        polys.sort_by_key(|poly| poly.terms().len());
        Some(Some(Self {
            unknowns,
            generators,
            polys,
        }))
    }

    fn unknowns_in(&self, poly: &Poly) -> Vec<usize> {
        (0..self.unknowns.len())
            .filter(|&at| {
                !self
                    .generators
                    .holding(poly, &self.unknowns[at].into())
                    .is_empty()
            })
            .collect()
    }

    /// Whether the unknown stands only as itself, and not inside a function.
    fn is_plain(&self, poly: &Poly, at: usize) -> bool {
        self.generators
            .holding(poly, &self.unknowns[at].into())
            .iter()
            .all(|&variable| variable == at)
    }

    fn others(&self, left_out: usize) -> Vec<Expr> {
        self.polys
            .iter()
            .enumerate()
            .filter(|other| other.0 != left_out)
            .map(|(_, poly)| self.generators.write_poly(poly))
            .collect()
    }

    /// Solves the other equations for each value of one unknown.
    fn branch(&self, row: usize, at: usize, values: Vec<Expr>) -> Option<Vec<Solution>> {
        let (unknown, mut solutions) = (self.unknowns[at], Vec::new());
        let rest: Vec<_> = self
            .unknowns
            .iter()
            .copied()
            .filter(|&other| other != unknown)
            .collect();
        for value in values {
            let equations: Vec<_> = self
                .others(row)
                .iter()
                .map(|equation| substitute(equation, unknown, &value))
                .collect();
            for mut solution in candidates(&equations, &rest, false)? {
                let known = solution.iter().fold(value.clone(), |value, (name, other)| {
                    substitute(&value, *name, other)
                });
                solution.push((
                    unknown,
                    [normal(&known), known].into_iter().min_by_key(Expr::size)?,
                ));
                solutions.push(solution);
            }
        }
        Some(solutions)
    }

    /// Each equation and unknown where the unknown is linear, with its coefficient.
    fn linear_places(&self) -> impl Iterator<Item = (usize, usize, Poly)> {
        let places =
            (0..self.unknowns.len()).flat_map(|at| (0..self.polys.len()).map(move |row| (row, at)));
        let is_linear = |&(row, at): &(usize, usize)| {
            self.polys[row].degree(at) == 1 && self.is_plain(&self.polys[row], at)
        };
        places
            .filter(is_linear)
            .map(|(row, at)| (row, at, self.polys[row].coefficient(at, 1)))
    }

    fn eliminate(&self, row: usize, at: usize, slope: &Poly) -> Option<Vec<Solution>> {
        self.branch(
            row,
            at,
            vec![write_plainly(
                &self.generators,
                &Fraction::new(&-&self.polys[row].coefficient(at, 0), slope),
            )?],
        )
    }

    fn with(&self, row: usize, replacements: &[Poly]) -> Option<Vec<Solution>> {
        let equations = [
            self.others(row),
            replacements
                .iter()
                .map(|poly| self.generators.write_poly(poly))
                .collect(),
        ]
        .concat();
        candidates(&equations, self.unknowns, false)
    }
}

/// Where roots are close fractions, an equation that holds leaves a little over.
fn is_rounding_error(residue: &Expr) -> bool {
    let size = || {
        numeric::to_f64(&Expr::call(
            sym::Abs,
            [residue * Expr::Int(10).pow(context::digits() as i64 + 10)],
        ))
    };
    context::get().will_round && size().is_some_and(|size| size < 1.0)
}

fn candidates(equations: &[Expr], unknowns: &[Symbol], is_basis: bool) -> Option<Vec<Solution>> {
    effort::spend(1000);
    let Some(system) = System::read(equations, unknowns)? else {
        return Some(Vec::new());
    };
    let System {
        generators, polys, ..
    } = &system;
    if polys.is_empty() {
        return Some(vec![Solution::new()]);
    }
    stack::deeper(|| {
        let is_safe = |slope: &Poly| {
            system.unknowns_in(slope).is_empty()
                && zero::is_zero(&generators.write_poly(slope)) == Some(false)
        };
        if let Some((row, at, slope)) = system.linear_places().find(|place| is_safe(&place.2)) {
            return system.eliminate(row, at, &slope);
        }
        let alone = polys.iter().enumerate().filter_map(|(row, poly)| {
            Some((
                row,
                <[usize; 1]>::try_from(system.unknowns_in(poly)).ok()?[0],
            ))
        });
        if let Some((row, at)) = alone.min_by_key(|&(row, at)| {
            (
                has_wave(&generators.write_poly(&polys[row]), &unknowns[at].into()),
                polys[row].degree(at),
            )
        }) {
            return system.branch(
                row,
                at,
                solve(&generators.write_poly(&polys[row]), unknowns[at])?,
            );
        }
        for (row, poly) in polys.iter().enumerate() {
            let factors: Vec<_> = poly
                .factors()
                .powers
                .into_iter()
                .map(|power| power.0)
                .collect();
            if factors != [poly.clone()] {
                return Some(
                    factors
                        .into_iter()
                        .map(|factor| system.with(row, &[factor]))
                        .collect::<Option<Vec<_>>>()?
                        .concat(),
                );
            }
        }
        if !is_basis && polys.len() > 1 {
            let basis = effort::bounded(effort::SECOND, || Some(groebner::basis(polys)));
            if let Some(basis) = basis {
                return candidates(
                    &basis
                        .iter()
                        .map(|poly| generators.write_poly(poly))
                        .collect::<Vec<_>>(),
                    unknowns,
                    true,
                );
            }
        }
        if let Some((row, at, slope)) = system
            .linear_places()
            .min_by_key(|place| place.2.terms().len())
        {
            return Some(
                [
                    system.eliminate(row, at, &slope)?,
                    system.with(row, &[slope, polys[row].coefficient(at, 0)])?,
                ]
                .concat(),
            );
        }
        let row = polys.len() - 1;
        system.unknowns_in(&polys[row]).into_iter().find_map(|at| {
            let leading = polys[row].coefficient(at, polys[row].degree(at));
            system.branch(
                row,
                at,
                solve(&generators.write_poly(&polys[row]), unknowns[at])
                    .filter(|_| is_safe(&leading))?,
            )
        })
    })
}

/// For each solution, a value for each unknown. An unknown that is free has itself as its value.
pub fn solve_system(equations: &[Expr], unknowns: &[Symbol]) -> Option<Vec<Vec<Expr>>> {
    let mut solutions: Vec<Vec<Expr>> = Vec::new();
    for candidate in candidates(equations, unknowns, false)? {
        let value = |name: &Symbol| {
            candidate
                .iter()
                .find(|known| known.0 == *name)
                .map_or((*name).into(), |known| known.1.clone())
        };
        let values: Vec<_> = unknowns.iter().map(value).collect();
        let is_known = |known: &Vec<Expr>| {
            known
                .iter()
                .zip(&values)
                .all(|(a, b)| zero::is_zero(&(a - b)) == Some(true))
        };
        if values.iter().all(is_finite) && !solutions.iter().any(is_known) {
            let verdicts: Vec<_> = equations
                .iter()
                .map(|equation| satisfies(equation, &candidate))
                .collect();
            if !verdicts.contains(&Some(false)) {
                verdicts.into_iter().collect::<Option<Vec<_>>>()?;
                solutions.push(values);
            }
        }
    }
    // Another period, or special values of the parameters, may have solutions that were not looked for.
    let is_open = |equation: &Expr| {
        equation
            .variables()
            .iter()
            .any(|name| !unknowns.contains(name) || has_wave(equation, &(*name).into()))
    };
    (!solutions.is_empty() || !equations.iter().any(is_open)).then_some(solutions)
}
