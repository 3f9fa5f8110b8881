//! A rational function over one root, as logarithms and arctangents that are read from the poles.
//!
//! The residues tell which points of the curve `y^n = radicand` belong together. For each such set, a substitution is
//! sought that has just those poles (`algebra/differential/radical.rs`). The integrand must then be a combination of
//! the forms that these give, and of a polynomial over the root.

use super::Integrator;
use crate::algebra::differential::radical::{Curve, Points, Substitution};
use crate::algebra::matrix::{Factored, Matrix};
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::algebra::ring::Ring;
use crate::algebra::univariate::Polynomials;
use crate::halt::effort::{self, SECOND};
use crate::number::{Integer, Rational};
use crate::symbolic::simplify::lighter;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::term::{Constants, Domain, Kernels, Term};

const HIGHEST_ROOT: i64 = 6;
/// Over the rationals no point has an order above 12, and a logarithm may need twice the order.
const MOST_ZEROS: usize = 24;

/// `numer/(product(bases)*radicand^(1/degree))`, in polynomials. The bases are square-free and coprime.
#[derive(Clone)]
struct Problem {
    numer: Term,
    bases: Vec<Term>,
    radicand: Term,
    degree: usize,
    /// Further constants that the coefficients may hold.
    adjoined: Vec<Term>,
}

/// `weight*du/(u^n-level)`, for `u = quotient/y`.
struct Form {
    weight: Term,
    quotient: Term,
    level: Term,
}

/// Points whose residues are whole multiples of one number, the root of the level.
struct Divisor<'k> {
    points: Vec<Points<Constants<'k>>>,
    level: Fraction,
}

/// A problem in polynomials over its constants.
struct Search<'k> {
    curve: Curve<Constants<'k>>,
    numer: Vec<Fraction>,
    bases: Vec<Vec<Fraction>>,
    /// The polynomials that a substitution may have to start with: 1, and for higher roots the radicand's zeros.
    factors: Vec<Vec<Fraction>>,
}

fn monomial(power: usize) -> Vec<Fraction> {
    (0..=power)
        .map(|at| i64::from(at == power).into())
        .collect()
}

impl<'k> Search<'k> {
    fn new(problem: &Problem, x: &Term, kernels: &'k mut Kernels) -> Option<Self> {
        let own = [problem.numer.clone(), problem.radicand.clone()];
        let terms = [&own[..], &problem.bases, &problem.adjoined].concat();
        *kernels = Kernels::new(std::slice::from_ref(x), &terms);
        let fractions = terms.iter().map(|term| kernels.read_in_first(term));
        let fractions: Vec<_> = fractions.collect::<Option<_>>()?;
        let polys = Polynomials(Constants(kernels));
        let dense =
            |value: &Fraction| Some(polys.0.element(value).dense(0)?.coefficients().to_vec());
        let (numer, radicand) = (dense(&fractions[0])?, dense(&fractions[1])?);
        let bases = fractions[2..2 + problem.bases.len()].iter().map(dense);
        let bases: Vec<_> = bases.collect::<Option<_>>()?;
        let mut factors = vec![monomial(0)];
        if problem.degree > 2 {
            let repeated = polys.gcd(&radicand, &polys.derivative(&radicand));
            factors.push(polys.div_rem(&radicand, &repeated).0);
        }
        let curve = Curve {
            polys,
            degree: problem.degree,
            radicand,
            poles: polys.product(&bases),
        };
        Some(Self {
            curve,
            numer,
            bases,
            factors,
        })
    }

    fn field(&self) -> Constants<'k> {
        self.curve.polys.0
    }

    /// The residues at the roots of a base, times `y`, for this numerator.
    fn residue(&self, numer: &[Fraction], base: &[Fraction]) -> Option<Vec<Fraction>> {
        let slope = self.curve.polys.derivative(&self.curve.poles);
        self.curve.over(numer, &slope, base)
    }

    /// `None` unless the height is one constant times a value of `y` at all roots of the base.
    fn divisor(&self, base: &[Fraction], height: Vec<Fraction>) -> Option<Divisor<'k>> {
        let [level] = <[Fraction; 1]>::try_from(self.curve.level(base, &height)?).ok()?;
        let points = vec![Points {
            base: base.to_vec(),
            height,
            count: 1,
        }];
        Some(Divisor { points, level })
    }

    /// The integrand's own poles, joined where their residues have rational ratios.
    fn divisors_of_residues(&self) -> Vec<Divisor<'k>> {
        let own = |base: &Vec<Fraction>| self.divisor(base, self.residue(&self.numer, base)?);
        let mut singles: Vec<_> = self.bases.iter().filter_map(own).collect();
        let mut joined = Vec::new();
        while let Some(level) = singles.first().map(|first| first.level.clone()) {
            let ratio = |other: &Divisor| {
                let power = self.field().quotient(&other.level, &level).constant()?;
                let root = Term::from(power).pow(Term::fraction(1, self.curve.degree as i64));
                root.number().cloned()
            };
            let members: Vec<_> = singles
                .extract_if(.., |other| ratio(other).is_some())
                .collect();
            let ratios: Vec<_> = members.iter().filter_map(ratio).collect();
            let common = ratios
                .iter()
                .fold(Integer::ONE, |lcm, ratio| lcm.lcm(ratio.denom()));
            let mut points = Vec::new();
            for (member, ratio) in members.into_iter().zip(ratios) {
                let count = (&ratio * Rational::from(common.clone())).numer().small();
                points.extend(member.points.into_iter().map(|own| {
                    Points {
                        height: self.curve.polys.scaled(&own.height, &ratio.recip().into()),
                        count: count
                            .map_or(MOST_ZEROS, |count| count as usize)
                            .min(MOST_ZEROS),
                        ..own
                    }
                }));
            }
            joined.push(Divisor { points, level });
        }
        joined
    }

    /// For a square root. If `e = r^2*y^2` is a root of `e^2-trace*e+norm`, then `(e+Sqrt(norm))^2` is a constant
    /// times `e`. Gives `e` and the norm.
    fn quadratic_square(
        &self,
        base: &[Fraction],
        r: &[Fraction],
    ) -> Option<(Vec<Fraction>, Fraction)> {
        let polys = &self.curve.polys;
        let factors = [r.to_vec(), r.to_vec(), self.curve.radicand.clone()];
        let e = Some(polys.rem(&polys.product(&factors), base)).filter(|e| e.len() > 1)?;
        let square = polys.rem(&polys.mul(&e, &e), base);
        let (trace, rest) = polys.div_rem(&square, &e);
        let [rest] = <[Fraction; 1]>::try_from(rest).ok()?;
        (trace.len() <= 1 && self.curve.degree == 2).then(|| (e, -rest))
    }

    /// The `r` to try in [`Self::quadratic_square`], with its results.
    fn quadratic_squares(
        &self,
        base: &[Fraction],
    ) -> Option<(Vec<Fraction>, Vec<Fraction>, Fraction)> {
        let inverse_residue = self
            .residue(&self.numer, base)
            .and_then(|residue| self.curve.polys.inverse_modulo(&residue, base));
        [Some(monomial(0)), inverse_residue]
            .into_iter()
            .flatten()
            .find_map(|r| {
                let (e, norm) = self.quadratic_square(base, &r)?;
                Some((r, e, norm))
            })
    }

    /// The sets of points over one base, whatever the residues are.
    fn divisors_over(&self, base: &[Fraction], constants: &[Fraction]) -> Vec<Divisor<'k>> {
        let (polys, field) = (&self.curve.polys, self.field());
        let mut heights = Vec::new();
        for power in (0..base.len() - 1).map(monomial) {
            heights.extend(self.residue(&power, base));
            heights.push(power);
        }
        if let Some((r, e, norm)) = self.quadratic_squares(base)
            && let Some(root) = constants.iter().find(|root| field.mul(root, root) == norm)
        {
            let height = |root: Fraction| self.curve.over(&polys.add(&e, &[root]), &r, base);
            heights.extend([root.clone(), -root].into_iter().filter_map(height));
        }
        let mut different: Vec<Vec<Fraction>> = Vec::new();
        for height in heights.iter().map(|height| polys.monic(height)) {
            if !different.contains(&height) {
                different.push(height);
            }
        }
        let divisor = |height| self.divisor(base, height);
        different.into_iter().filter_map(divisor).collect()
    }

    fn substitution(&self, divisor: &Divisor<'k>) -> Option<Substitution<Constants<'k>>> {
        let zeros = |points: &Points<_>| (points.base.len() - 1) * points.count;
        let most = MOST_ZEROS / divisor.points.iter().map(zeros).sum::<usize>();
        let at_multiple = |multiple: usize| {
            self.factors.iter().find_map(|factor| {
                self.curve
                    .substitution(&divisor.points, &divisor.level, multiple, factor)
            })
        };
        effort::bounded(SECOND / 8, || (1..=most).find_map(at_multiple))
    }

    /// The weights of the forms, and after them the coefficients of a polynomial, that add up to the integrand.
    fn weights(&self, found: &[Substitution<Constants<'k>>]) -> Option<Vec<Fraction>> {
        let mut columns: Vec<_> = found.iter().map(|found| found.form.clone()).collect();
        let height = columns.iter().chain([&self.numer]).map(Vec::len).max()?;
        let powers = (0..(height + 1).saturating_sub(self.curve.poles.len())).map(monomial);
        columns.extend(powers.map(|power| self.curve.polys.mul(&power, &self.curve.poles)));
        columns.push(self.curve.polys.sub(&[], &self.numer));
        let matrix = Matrix::build(height, columns.len(), |row, column| {
            columns[column]
                .get(row)
                .cloned()
                .unwrap_or_else(|| 0.into())
        });
        let mut weights = Factored::new(&self.field(), &matrix).null_space().pop()?;
        (weights.pop()? == 1.into()).then_some(weights)
    }
}

impl Integrator<'_> {
    /// The forms, and the polynomial that is left over the root.
    fn forms(&self, problem: &Problem) -> Option<(Vec<Form>, Term)> {
        let mut kernels = Kernels::default();
        let search = Search::new(problem, self.x, &mut kernels)?;
        let kernels = search.field().0;
        let read = |constant: &Term| kernels.clone().read_reduced(constant);
        let constants: Vec<_> = problem.adjoined.iter().filter_map(read).collect();
        let singles = search
            .bases
            .iter()
            .flat_map(|base| search.divisors_over(base, &constants));
        let write = |poly: &[Fraction]| kernels.write(&Dense::from_iter(poly.to_vec()).sparse(0));
        let mut found = Vec::new();
        for divisor in search.divisors_of_residues().into_iter().chain(singles) {
            found.extend(search.substitution(&divisor));
            let Some(weights) = search.weights(&found) else {
                continue;
            };
            let form = |(found, weight): (&Substitution<_>, &Fraction)| Form {
                weight: kernels.write(weight),
                quotient: write(&found.numer) / write(&found.denom),
                level: kernels.write(&found.level),
            };
            let forms = found.iter().zip(&weights).map(form).collect();
            return Some((forms, write(&weights[found.len()..])));
        }
        None
    }

    /// The problem with the square roots adjoined that part the points over each base.
    fn with_roots_of_norms(&self, problem: &Problem) -> Option<Problem> {
        let mut kernels = Kernels::default();
        let search = Search::new(problem, self.x, &mut kernels)?;
        let root = |base: &Vec<Fraction>| {
            let (.., norm) = search.quadratic_squares(base)?;
            Some(either_root(&search.field().0.write(&norm)))
        };
        Some(Problem {
            adjoined: search.bases.iter().filter_map(root).collect(),
            ..problem.clone()
        })
    }

    /// The problem with each quadratic base in linear factors.
    fn with_split_bases(&self, problem: &Problem) -> Option<Problem> {
        let mut bases = Vec::new();
        for base in &problem.bases {
            match &base.coefficients_in(self.x)?[..] {
                [c, b, a] => {
                    let root = either_root(&(b.square() - a * c * 4));
                    bases.push(a * self.x + (b + &root) / 2);
                    bases.push(self.x + (b - root) / (a * 2));
                }
                _ => bases.push(base.clone()),
            }
        }
        (bases.len() > problem.bases.len()).then(|| Problem {
            bases,
            ..problem.clone()
        })
    }

    /// The forms of `rational/radicand^(1/degree)`, whose poles are simple.
    fn forms_of(
        &self,
        rational: &Term,
        radicand: &Term,
        degree: usize,
    ) -> Option<(Vec<Form>, Term)> {
        let (kernels, fraction) = Kernels::rational_in(self.x, rational)?;
        let mut powers = fraction.denom.factors().powers;
        powers.retain(|(base, _)| base.degree(0) > 0);
        if powers.is_empty() || powers.iter().any(|(_, order)| *order > 1) {
            return None;
        }
        let poles = powers
            .iter()
            .fold(Poly::from(1), |poles, (base, _)| poles * base);
        let problem = Problem {
            numer: kernels.write(&(&fraction * Fraction::from(poles))),
            bases: powers
                .iter()
                .map(|(base, _)| kernels.write_poly(base))
                .collect(),
            radicand: radicand.clone(),
            degree,
            adjoined: Vec::new(),
        };
        self.forms(&self.with_roots_of_norms(&problem)?)
            .or_else(|| self.forms(&self.with_split_bases(&problem)?))
    }

    /// The same, with the poles at infinity brought to zero by `x = centre+1/z`. Nothing may be left.
    fn forms_at_infinity(
        &self,
        rational: &Term,
        radicand: &Term,
        degree: usize,
    ) -> Option<Vec<Form>> {
        let count = radicand.coefficients_in(self.x)?.len() - 1;
        let growth = Some((count / degree) as i64).filter(|_| count.is_multiple_of(degree))?;
        let avoided = radicand * rational.normal().as_quotient().1;
        let centre = (0..)
            .map(Term::from)
            .find(|centre| !avoided.substitute(self.x, centre).expand().is_zero())?;
        let moved = |term: &Term, power: i64| {
            (term.substitute(self.x, &(&centre + self.x.recip())) * self.x.pow(power)).normal()
        };
        let (rational, radicand) = (-moved(rational, growth - 2), moved(radicand, count as i64));
        let (mut forms, left) = self.forms_of(&rational, &radicand, degree)?;
        let distance = self.x - centre;
        for form in &mut forms {
            let quotient = form.quotient.substitute(self.x, &distance.recip());
            form.quotient = (quotient * distance.pow(growth)).normal();
        }
        left.is_zero().then_some(forms)
    }

    fn of_form(&self, form: &Form, weight: &Term, degree: i64) -> Option<Term> {
        if form.weight.is_zero() {
            return Some(Term::zero());
        }
        let t = Term::dummy("u", Domain::Real);
        let quotient = lighter(form.quotient.normal(), form.quotient.factored());
        let (scale, shape) = quotient.separate(self.x);
        let g = (&form.weight * &scale / ((scale * &t).pow(degree) - &form.level)).normal();
        // An arctangent jumps where its argument has a pole, so the inverse is taken if that has fewer.
        let may_vanish = |side: &Term| self.cx.facts.sign(side).is_none();
        let (above, below) = shape.as_quotient();
        if degree == 2 && may_vanish(&below) && !may_vanish(&above) {
            let inverted = (-g.substitute(&t, &t.recip()) / t.square()).normal();
            return self.in_new_variable(&inverted, &t, &(shape * weight).recip());
        }
        self.in_new_variable(&g, &t, &(shape * weight))
    }

    /// The integral of `rational*weight`, where the poles are simple, and the weight is one over a root of a polynomial.
    pub(super) fn on_curve(&self, rational: &Term, weight: &Term) -> Option<Term> {
        let mut degree = Integer::ONE;
        for factor in weight.factors() {
            degree = degree.lcm(factor.exponent.number()?.denom());
        }
        let degree = degree
            .small()
            .filter(|degree| (2..=HIGHEST_ROOT).contains(degree))?;
        let powers = weight.factors().into_iter();
        let radicand: Term = powers
            .map(|factor| factor.base.pow(factor.exponent * -degree))
            .product();
        let radicand = (radicand / Term::from(weight.coefficient()).pow(degree))
            .normal()
            .expand();
        let sum = |forms: &[Form]| -> Option<Term> {
            let terms = forms.iter().map(|form| self.of_form(form, weight, degree));
            terms.sum()
        };
        let direct = || {
            let (forms, left) = self.forms_of(rational, &radicand, degree as usize)?;
            Some(self.inner(&(left * weight))? + sum(&forms)?)
        };
        direct().or_else(|| sum(&self.forms_at_infinity(rational, &radicand, degree as usize)?))
    }
}
