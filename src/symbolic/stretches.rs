//! Where on the line a condition in one unknown holds.

use super::Context;
use super::facts::Verdict;
use super::functions::{ABS, CEIL, FLOOR, LN, MAX, MIN, Smoothness};
use super::solve::lambert::without_lambert_exponentials;
use super::solve::real::{between, insert_in_order, is_real, zeros_between};
use super::solve::{monotone, periodic};
use super::term::{Condition, Domain, Kind, Relation, Term};
use crate::halt::effort::{self, SECOND};

type Range<'a> = [&'a Term; 2];

/// Terms among whose zeros are all the places where this one is not analytic. `None` if they are not known.
pub fn singular_parts(term: &Term, x: &Term) -> Option<Vec<Term>> {
    if term.hides(x)
        || term.any(&mut |part| part.has(x) && matches!(part.kind(), Kind::Piecewise(_)))
    {
        return None;
    }
    let parts = term.parts(&|part| part.has(x));
    let each: Option<Vec<_>> = parts
        .iter()
        .map(|part| own_singular_parts(part, x))
        .collect();
    Some(each?.concat())
}

/// The same for the outermost power or function alone.
pub fn own_singular_parts(part: &Term, x: &Term) -> Option<Vec<Term>> {
    let (mut found, power) = (Vec::new(), part.as_power());
    if power.base.has(x) && power.exponent.integer().is_none_or(|n| n.sign() <= 0) {
        found.push(power.base);
    }
    let Some((function, arguments)) = part.call() else {
        return Some(found);
    };
    found.extend(function.kinks(arguments));
    found.extend(function.poles.map(|poles| function.at(poles, arguments)));
    match function.smoothness {
        _ if *function == LN => found.push(arguments[0].clone()),
        Smoothness::Nowhere if *function == ABS => found.push(arguments[0].clone()),
        Smoothness::Nowhere => return None,
        _ if function.is_real_everywhere() => {}
        _ => {
            let stretches = function.stretches_for(arguments).iter();
            let ends = stretches.flat_map(|stretch| [stretch.from, stretch.to]);
            let ends = ends.map(super::term::formula).filter(Term::is_finite);
            found.extend(ends.map(|end| &arguments[function.main()] - end));
        }
    }
    Some(found)
}

/// The ends of the range, and between them, rising, all places where one of the terms is zero or not analytic.
pub fn cuts(terms: &[Term], x: &Term, [from, to]: [&Term; 2], cx: &Context) -> Option<Vec<Term>> {
    let mut inner = Vec::new();
    for term in terms {
        for part in singular_parts(term, x)?
            .iter()
            .chain([term])
            .filter(|part| part.has(x))
        {
            for zero in zeros_between(part, x, from, to, cx)? {
                insert_in_order(&mut inner, zero, cx)?;
            }
        }
    }
    Some([vec![from.clone()], inner, vec![to.clone()]].concat())
}

/// A point strictly between two others, which may be infinite.
pub fn point_between(from: &Term, to: &Term) -> Term {
    match (from.is_finite(), to.is_finite()) {
        (true, true) => (from + to) / 2,
        (true, false) => from + 1,
        (false, true) => to - 1,
        (false, false) => Term::zero(),
    }
}

/// Whether the condition holds at a point. A comparison of what is not real there does not.
pub fn holds_at(condition: &Condition, x: &Term, point: &Term, cx: &Context) -> Option<bool> {
    // One part may settle it, though another cannot be judged.
    let settled_by = |parts: &[Condition], decisive: bool| {
        let mut verdict = Some(!decisive);
        for part in parts {
            match holds_at(part, x, point, cx) {
                Some(holds) if holds == decisive => return Some(decisive),
                Some(_) => {}
                None => verdict = None,
            }
        }
        verdict
    };
    match condition {
        Condition::All(parts) => settled_by(parts, false),
        Condition::Any(parts) => settled_by(parts, true),
        Condition::Is(term, relation) => {
            let value = cx
                .facts
                .refine(&without_lambert_exponentials(&term.substitute(x, point)));
            // A power of 0 has a value only if its exponent is positive.
            if let Some(power) = value
                .parts(&|part| part.as_power().base.is_zero() && !part.is_zero())
                .first()
            {
                return cx
                    .sign(&power.as_power().exponent)
                    .filter(|sign| *sign < 0)
                    .map(|_| false);
            }
            match cx.facts.holds(&Condition::Is(value.clone(), *relation)) {
                _ if !value.is_finite() => Some(false),
                Verdict::Unknown if *relation != Relation::Whole => {
                    Some(is_real(&value, cx)? && relation.holds_for_sign(cx.sign(&value)?)?)
                }
                verdict => verdict.known(),
            }
        }
    }
}

/// Whether it asks that something be whole, which can change anywhere.
pub fn asks_wholeness(condition: &Condition) -> bool {
    match condition {
        Condition::Is(_, relation) => *relation == Relation::Whole,
        Condition::All(parts) | Condition::Any(parts) => parts.iter().any(asks_wholeness),
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub from: Term,
    pub to: Term,
    pub has_from: bool,
    pub has_to: bool,
}

/// One unknown on the real line.
struct Line<'a> {
    x: &'a Term,
    cx: &'a Context<'a>,
}

impl Line<'_> {
    fn merged(&self, points: impl IntoIterator<Item = Term>) -> Option<Vec<Term>> {
        let mut rising = Vec::new();
        for point in points {
            insert_in_order(&mut rising, point, self.cx)?;
        }
        Some(rising)
    }

    /// The points, and with them those that a search finds between each two of them and the ends.
    fn refined(
        &self,
        points: &[Term],
        [from, to]: Range,
        search: &dyn Fn(Range) -> Option<Vec<Term>>,
    ) -> Option<Vec<Term>> {
        let (mut found, mut low) = (Vec::new(), from);
        for high in points.iter().chain([to]) {
            found.extend(search([low, high])?);
            found.push(high.clone());
            low = high;
        }
        found.pop();
        Some(found)
    }

    fn changes_of_all(&self, terms: &[Term], range: Range) -> Option<Vec<Term>> {
        let each: Vec<_> = terms
            .iter()
            .map(|term| self.changes(term, range))
            .collect::<Option<_>>()?;
        self.merged(each.concat())
    }

    /// Points within the range, rising, between which a term keeps its sign, or is nowhere real.
    fn changes(&self, term: &Term, range: Range) -> Option<Vec<Term>> {
        effort::spend(100);
        if !term.has(self.x) || !term.is_finite() {
            return Some(Vec::new());
        }
        let term = &self.cx.facts.refine(term);
        let kinks = term.kinks_in(self.x);
        let Some(kink) = kinks.first() else {
            return self.changes_of_smooth(term, range);
        };
        term.descend(|| {
            (self.across_kink(term, kink, range))
                .or_else(|| self.across_stairs(term, kink, range))
                .or_else(|| self.changes_of_smooth(term, range))
        })
    }

    fn changes_of_smooth(&self, term: &Term, range @ [from, to]: Range) -> Option<Vec<Term>> {
        let (x, cx) = (self.x, self.cx);
        let singular = singular_parts(term, x)?;
        let edges = singular.iter().filter(|part| part.has(x)).map(|part| {
            match zeros_between(part, x, from, to, cx) {
                None if part.size() < term.size() => self.changes(part, range),
                found => found,
            }
        });
        let edges = self.merged(edges.collect::<Option<Vec<_>>>()?.concat())?;
        if let Some(zeros) = zeros_between(term, x, from, to, cx) {
            return self.merged(edges.into_iter().chain(zeros));
        }
        self.refined(&edges, range, &|part @ [from, to]| {
            let facts = between(x, from, to, cx).facts;
            if facts.is_zero(&facts.refine(term)).is_yes() || facts.sign(term).is_some() {
                return Some(Vec::new());
            }
            effort::bounded(SECOND / 2, || monotone::zeros(term, x, part, cx))
        })
    }

    /// The formula that a corner or a jump has around a point at which it does not switch.
    fn local_form(&self, kink: &Term, point: &Term) -> Option<Term> {
        let at = |term: &Term| self.cx.facts.refine(&term.substitute(self.x, point));
        if let Kind::Piecewise(pieces) = kink.kind() {
            for piece in pieces {
                if holds_at(&piece.condition, self.x, point, self.cx)? {
                    return Some(piece.value.clone());
                }
            }
            return Some(Term::undefined());
        }
        match kink.call()? {
            (function, [u]) if *function == ABS => Some(u * self.cx.sign(&at(u))?),
            (function, [u, v]) if *function == MAX || *function == MIN => {
                let is_first_larger = self.cx.sign(&at(&(u - v)))? > 0;
                Some(
                    if is_first_larger == (*function == MAX) {
                        u
                    } else {
                        v
                    }
                    .clone(),
                )
            }
            (function, _) if function.has_jumps() => Some(at(kink)),
            _ => None,
        }
    }

    fn across_kink(&self, term: &Term, kink: &Term, range: Range) -> Option<Vec<Term>> {
        let edges = self.changes_of_all(&kink.switches()?, range)?;
        self.refined(&edges, range, &|part @ [from, to]| {
            let form = self.local_form(kink, &point_between(from, to))?;
            self.changes(&term.substitute(kink, &form), part)
        })
    }

    /// For a `Floor` or a `Ceil` with infinitely many jumps, of which only few can change the sign.
    fn across_stairs(&self, term: &Term, stair: &Term, range: Range) -> Option<Vec<Term>> {
        let inner = stair.argument_of(&FLOOR).or(stair.argument_of(&CEIL))?;
        let level = Term::dummy("level", Domain::Real);
        let outer = term.substitute(stair, &level);
        if !outer.has(self.x) {
            let levels = Line {
                x: &level,
                cx: self.cx,
            }
            .changes(&outer, [&-Term::infinity(), &Term::infinity()])?;
            let mut gaps = vec![inner.clone()];
            for critical in levels {
                let below = Term::from(self.cx.facts.floor(&critical)?);
                gaps.extend((-1..=1).map(|shift| inner - &below - shift));
            }
            return self.changes_of_all(&gaps, range);
        }
        // A term that is linear in the stair lies between its values with the stair's argument one less and one more.
        let [slope, offset] = outer.linear_in(&level)?;
        let bounds = [-1, 1].map(|shift| &slope * (inner + shift) + &offset);
        self.refined(&self.changes_of_all(&bounds, range)?, range, &|part @ [
            from,
            to,
        ]| {
            let sign = |bound: &Term| {
                self.cx
                    .sign(&bound.substitute(self.x, &point_between(from, to)))
            };
            if sign(&bounds[0])? * sign(&bounds[1])? > 0 {
                Some(Vec::new())
            } else {
                self.across_kink(term, stair, part)
            }
        })
    }

    /// Each condition is solved within what the others leave. One that cannot be waits for a shorter range.
    fn where_all(&self, conditions: &[Condition], range: &Stretch) -> Option<Vec<Stretch>> {
        let mut waiting = flattened(conditions);
        waiting.sort_by_key(|condition| {
            !condition
                .terms()
                .iter()
                .all(|term| term.linear_in(self.x).is_some())
        });
        let mut found = vec![range.clone()];
        while !waiting.is_empty() {
            let narrowed = |(at, condition): (usize, &Condition)| {
                let parts = found.iter().map(|part| self.within(condition, part));
                Some((at, parts.collect::<Option<Vec<_>>>()?.concat()))
            };
            let (at, parts) = waiting.iter().enumerate().find_map(narrowed)?;
            waiting.remove(at);
            found = parts;
        }
        Some(found)
    }

    /// A periodic comparison on an endless range, if it holds everywhere or nowhere.
    fn by_one_period(
        &self,
        condition: &Condition,
        term: &Term,
        range: &Stretch,
    ) -> Option<Vec<Stretch>> {
        let period = periodic::common_period(term, self.x)
            .filter(|period| {
                !(range.from.is_finite() && range.to.is_finite())
                    && self.cx.facts.sign(period) == Some(1)
            })
            .filter(|period| periodic::repeats(term, self.x, period, self.cx))?;
        let whole = closed([&Term::zero(), &period]);
        match &self.within(condition, &whole)?[..] {
            [] => Some(Vec::new()),
            [only] if *only == whole => Some(vec![range.clone()]),
            _ => None,
        }
    }

    fn within(&self, condition: &Condition, range: &Stretch) -> Option<Vec<Stretch>> {
        let inner = match condition {
            _ if range.from == range.to => Vec::new(),
            Condition::All(parts) => return self.where_all(parts, range),
            Condition::Any(parts) => {
                let each: Vec<_> = parts
                    .iter()
                    .map(|part| self.within(part, range))
                    .collect::<Option<_>>()?;
                let ends = each
                    .concat()
                    .into_iter()
                    .flat_map(|part| [part.from, part.to]);
                self.merged(ends.filter(|end| *end != range.from && *end != range.to))?
            }
            Condition::Is(term, _) => match self.changes(term, [&range.from, &range.to]) {
                Some(points) => points,
                None => return self.by_one_period(condition, term, range),
            },
        };
        assemble(condition, self.x, inner, range, self.cx)
    }
}

fn flattened(conditions: &[Condition]) -> Vec<Condition> {
    let parts = |condition: &Condition| match condition {
        Condition::All(parts) => flattened(parts),
        other => vec![other.clone()],
    };
    conditions.iter().flat_map(parts).collect()
}

fn closed([from, to]: Range) -> Stretch {
    Stretch {
        from: from.clone(),
        to: to.clone(),
        has_from: from.is_finite(),
        has_to: to.is_finite(),
    }
}

/// The parts of a closed range on which the condition holds, rising. A part may be a single point.
pub fn stretches(
    condition: &Condition,
    x: &Term,
    range: Range,
    cx: &Context,
) -> Option<Vec<Stretch>> {
    if asks_wholeness(condition) {
        return None;
    }
    Line { x, cx }.within(condition, &closed(range))
}

/// Tries the condition at each point at which it may change, and once between each two.
fn assemble(
    condition: &Condition,
    x: &Term,
    inner: Vec<Term>,
    range: &Stretch,
    cx: &Context,
) -> Option<Vec<Stretch>> {
    let mut points = [vec![range.from.clone()], inner, vec![range.to.clone()]].concat();
    points.dedup();
    let (mut found, mut is_open) = (Vec::<Stretch>::new(), false);
    for (at, point) in points.iter().enumerate() {
        let is_left_out =
            (*point == range.from && !range.has_from) || (*point == range.to && !range.has_to);
        let is_in = !is_left_out && holds_at(condition, x, point, cx)?;
        let goes_on = match points.get(at + 1) {
            Some(next) => holds_at(condition, x, &point_between(point, next), cx)?,
            None => false,
        };
        if let Some(last) = found.last_mut().filter(|_| is_open) {
            (last.to, last.has_to) = (point.clone(), is_in);
        }
        if (is_in && !is_open) || (goes_on && !is_in) {
            found.push(Stretch {
                from: point.clone(),
                to: point.clone(),
                has_from: is_in,
                has_to: is_in,
            });
        }
        is_open = goes_on;
    }
    Some(found)
}

#[test]
fn poles_and_single_points_are_found() {
    use super::term::parse;
    let condition = Condition::Is(parse("(x+2)^2*(x-1)/(3-x)"), Relation::NonNegative);
    let found = stretches(
        &condition,
        &parse("x"),
        [&-Term::infinity(), &Term::infinity()],
        &Context::plain(),
    )
    .unwrap();
    let stretch = |from: i64, to: i64, has_to| Stretch {
        from: from.into(),
        to: to.into(),
        has_from: true,
        has_to,
    };
    assert_eq!(found, [stretch(-2, -2, true), stretch(1, 3, false)]);
}
