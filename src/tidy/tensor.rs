//! Sums over indices, as in `TSum({j}) Delta(i,j)*v(j)`: their derivatives, and a normal form.

use super::{Product, sum};
use crate::expr::binding::fresh_name;
use crate::expr::{Expr, Symbol, sym};
use crate::halt;

/// With more summed indices than this in a term, not every naming of them is tried.
const MOST_PERMUTED: usize = 6;

fn delta(a: &Expr, b: &Expr) -> Expr {
    Expr::call(Symbol::new("Delta"), [a.clone(), b.clone()])
}

fn summed(indices: &[Expr], body: Expr) -> Expr {
    if indices.is_empty() {
        return body;
    }
    Expr::call(Symbol::new("TSum"), [Expr::list(indices.to_vec()), body])
}

/// The indices and the body of a `TSum`.
fn as_sum(expr: &Expr) -> Option<(Vec<Expr>, Expr)> {
    let [indices, body] = expr.arguments(Symbol::new("TSum"))?;
    let indices = indices.items_of(sym::List)?.to_vec();
    let are_names = indices.iter().all(|index| index.symbol().is_some());
    are_names.then_some((indices, body))
}

/// A name like `index` that stands in none of `taken`.
fn unused(index: &Expr, taken: &[Expr]) -> Expr {
    let like = index.symbol().expect("an index is a name");
    fresh_name(like, &Vec::from_iter(taken), &|_| false).into()
}

/// The derivative by the coordinate `X(index)`. `None` if no rule takes the expression apart.
pub fn derivative(index: &Expr, expr: &Expr) -> Option<Expr> {
    let of = |part: &Expr| {
        halt::stack::deeper(|| derivative(index, part))
            .unwrap_or_else(|| Expr::call(Symbol::new("TD"), [index.clone(), part.clone()]))
    };
    if expr.variables().is_empty() && !expr.any(&mut |part| part.has_head(Symbol::new("X"))) {
        return Some(Expr::ZERO);
    }
    if let Some((mut indices, mut body)) = as_sum(expr) {
        for clash in indices.iter_mut().filter(|bound| *bound == index) {
            *clash = unused(index, std::slice::from_ref(expr));
            body = body.substituted(index, clash);
        }
        return Some(summed(&indices, of(&body)));
    }
    let (head, parts) = expr.parts()?;
    Some(match (head, &parts[..]) {
        (sym::Plus, [a, b]) => of(a) + of(b),
        (sym::Minus, [a, b]) => of(a) - of(b),
        (sym::Minus, [a]) => -of(a),
        (sym::Times, [a, b]) => of(a) * b + a * of(b),
        (sym::Divide, [a, b]) => of(a) / b - a * of(b) / b.pow(2i64),
        (sym::Power, [a, n]) if n.rational().is_some() => n * of(a) * a.pow(n - 1),
        (_, [other]) if head == Symbol::new("X") => delta(index, other),
        (_, [_, _]) if head == Symbol::new("Delta") => Expr::ZERO,
        _ => return None,
    })
}

/// Every `TSum` written out, for indices from 1 to `dimension`.
pub fn written_out(expr: &Expr, dimension: usize) -> Expr {
    expr.replaced(&|part| {
        let (indices, body) = as_sum(part)?;
        let mut total = written_out(&body, dimension);
        halt::check_items(dimension);
        for index in indices.iter().rev() {
            let at = |value: usize| total.substituted(index, &value.into());
            total = (1..=dimension).map(at).sum();
        }
        Some(total)
    })
}

/// A number times a product that is summed over some indices.
#[derive(Clone)]
struct Monomial {
    coefficient: Expr,
    indices: Vec<Expr>,
    factors: Vec<Expr>,
}

impl Monomial {
    fn constant(coefficient: Expr) -> Self {
        Self {
            coefficient,
            indices: Vec::new(),
            factors: Vec::new(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            coefficient: &self.coefficient * &other.coefficient,
            indices: [&self.indices[..], &other.indices].concat(),
            factors: [&self.factors[..], &other.factors].concat(),
        }
    }

    /// Removes one `Delta` whose value is known, or that picks one term of a sum. Tells whether there was one.
    fn contract(&mut self) -> bool {
        for (at, factor) in self.factors.iter().enumerate() {
            let Some([a, b]) = factor.arguments(Symbol::new("Delta")) else {
                continue;
            };
            if a == b || (a.is_integer() && b.is_integer()) {
                if a != b {
                    self.coefficient = Expr::ZERO;
                }
                self.factors.remove(at);
                return true;
            }
            for (index, value) in [(&a, &b), (&b, &a)] {
                if self.indices.contains(index) && value.is_atom() {
                    self.indices.retain(|other| other != index);
                    self.factors.remove(at);
                    for factor in &mut self.factors {
                        *factor = factor.substituted(index, value);
                    }
                    return true;
                }
            }
        }
        false
    }

    /// The factors in order, with the summed indices renamed to `names`.
    fn named(&self, names: &[Expr]) -> Expr {
        let rename =
            |part: &Expr| Some(names[self.indices.iter().position(|index| index == part)?].clone());
        let renamed = |factor: &Expr| {
            let factor = factor.replaced(&rename);
            match factor.arguments(Symbol::new("Delta")) {
                Some([a, b]) if a.order(&b).is_gt() => delta(&b, &a),
                _ => factor,
            }
        };
        let mut factors: Vec<_> = self.factors.iter().map(renamed).collect();
        halt::sort_by(&mut factors, Expr::order);
        Expr::list(factors)
    }

    /// The least form among all orders of the names from `fixed` on, so that equal sums are written alike.
    fn least(&self, names: &mut [Expr], fixed: usize) -> Expr {
        let mut best = self.named(names);
        if names.len() > MOST_PERMUTED {
            return best;
        }
        for other in fixed..names.len() {
            names.swap(fixed, other);
            best = std::cmp::min_by(best, self.least(names, fixed + 1), Expr::order);
            names.swap(fixed, other);
        }
        best
    }
}

struct Expansion {
    /// The whole expression, and the names that were made so far.
    taken: Vec<Expr>,
    /// The names of the summed indices as they were typed.
    typed: Vec<Expr>,
}

impl Expansion {
    /// Multiplies out. Each summed index gets a name of its own. `None` if a sum stands inside a function.
    fn monomials(&mut self, expr: &Expr) -> Option<Vec<Monomial>> {
        let mut found = Vec::new();
        for term in sum::terms(expr) {
            let (coefficient, factors) = Product::of(&term).into_parts();
            let mut product = vec![Monomial::constant(coefficient)];
            for factor in factors {
                let (base, count) = match factor.signed_exponent().small() {
                    Some(count @ 1..) => (factor.base, count),
                    _ => (factor.to_expr(), 1),
                };
                for _ in 0..count {
                    let others = halt::stack::deeper(|| self.of_factor(&base))?;
                    halt::check_items(product.len() * others.len());
                    let times_all = |one: &Monomial| {
                        Vec::from_iter(others.iter().map(|other| one.times(other)))
                    };
                    product = product.iter().flat_map(times_all).collect();
                }
            }
            found.extend(product);
        }
        Some(found)
    }

    fn of_factor(&mut self, factor: &Expr) -> Option<Vec<Monomial>> {
        if let Some((typed, mut body)) = as_sum(factor) {
            let mut indices = Vec::new();
            for index in typed {
                let own = unused(&index, &self.taken);
                body = body.substituted(&index, &own);
                self.taken.push(own.clone());
                indices.push(own);
                self.typed.push(index);
            }
            let mut monomials = self.monomials(&body)?;
            for monomial in &mut monomials {
                monomial.indices.extend_from_slice(&indices);
            }
            return Some(monomials);
        }
        if sum::terms(factor).len() > 1 {
            return self.monomials(factor);
        }
        if factor.any(&mut |part| part.has_head(Symbol::new("TSum"))) {
            return None;
        }
        Some(vec![Monomial {
            factors: vec![factor.clone()],
            ..Monomial::constant(Expr::ONE)
        }])
    }
}

/// Multiplies out, carries out the sums over `Delta`, and combines terms that differ only in the names of summed indices.
pub fn simplify(expr: &Expr, dimension: &Expr) -> Option<Expr> {
    let mut expansion = Expansion {
        taken: vec![expr.clone(), dimension.clone()],
        typed: Vec::new(),
    };
    let mut monomials = expansion.monomials(expr)?;
    // A name that was typed for a summed index is used again, unless it also stands free.
    let factors = Expr::list(
        monomials
            .iter()
            .flat_map(|monomial| monomial.factors.clone()),
    );
    let mut names = Vec::new();
    for name in expansion.typed.iter().chain(&expansion.taken[2..]) {
        let is_free =
            expansion.typed.contains(name) && (factors.contains(name) || dimension.contains(name));
        if !is_free && !names.contains(name) {
            names.push(name.clone());
        }
    }
    let mut terms = Vec::new();
    for monomial in &mut monomials {
        while monomial.contract() {}
        let (before, factors) = (monomial.indices.len(), &monomial.factors);
        monomial
            .indices
            .retain(|index| factors.iter().any(|factor| factor.contains(index)));
        let repeats = dimension.nth_power(before - monomial.indices.len());
        let names = &mut names[..monomial.indices.len()];
        let (mut outside, mut inside) = (&monomial.coefficient * repeats, Expr::ONE);
        for factor in monomial.least(names, 0).items_or_itself().each() {
            if names.iter().any(|name| factor.contains(name)) {
                inside = inside * factor;
            } else {
                outside = outside * factor;
            }
        }
        terms.push(outside * summed(names, inside));
    }
    Some(terms.into_iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::Term;
    use crate::syntax::formula;

    /// The canonical term of the sums written out in two dimensions, with the value of each `Delta`.
    fn value(expr: &Expr) -> Term {
        let decided = written_out(expr, 2).replaced(&|part| {
            let [a, b] = part.arguments(Symbol::new("Delta"))?;
            Some(i64::from(a == b).into())
        });
        Term::from(&decided).expand()
    }

    fn simplified(text: &str) -> Expr {
        simplify(&formula(text), &Expr::Int(2)).unwrap()
    }

    #[test]
    fn the_normal_form_has_the_same_value() {
        for text in [
            "TSum({i,j}) Delta(i,j)*Delta(j,i)",
            "TSum({i,j,k}) Delta(i,j)*m(j,k)*v(k)*w(i)",
            "(TSum({i}) v(i))^2*(TSum({i}) w(i)+a)",
            "TSum({j}) Delta(1,j)*v(j)-Delta(1,2)*w(j)",
            "v(i)*(TSum({i}) w(i))",
        ] {
            assert_eq!(value(&simplified(text)), value(&formula(text)), "{text}");
        }
    }

    #[test]
    fn the_names_of_summed_indices_do_not_matter() {
        assert!(simplified("(TSum({i,j}) m(i,j)*v(j))-(TSum({p,q}) v(p)*m(q,p))").is_zero());
        assert!(!simplified("(TSum({i,j}) m(i,j)*v(j))-(TSum({p,q}) v(p)*m(p,q))").is_zero());
    }

    #[test]
    fn a_derivative_does_not_capture_a_summed_index() {
        let slope = derivative(&formula("i"), &formula("TSum({i}) X(i)^2")).unwrap();
        let found = simplify(&slope, &Expr::Int(2)).unwrap();
        assert_eq!(Term::from(&found), Term::from(&formula("2*X(i)")));
    }

    #[test]
    fn a_sum_inside_a_function_is_left_alone() {
        assert!(simplify(&formula("Sin(TSum({i}) v(i))"), &Expr::Int(2)).is_none());
    }
}
