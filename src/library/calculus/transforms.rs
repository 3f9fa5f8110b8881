//! Transforms.

use super::{Bound, explore, explore_list};
use crate::eval::{Binding, Reach};
use crate::library::prelude::*;
use crate::symbolic::Context;
use crate::symbolic::term::Term;
use crate::symbolic::transform::{fourier, laplace, z};

/// From a function, its variable and the new variable, to the transform.
type Transform = fn(&Term, &Term, &Term, &Context) -> Option<Term>;

/// A list is transformed item by item. Where the method gives up, the call stays.
fn transformed(
    ev: &mut Evaluator,
    name: &str,
    method: Transform,
    from: Symbol,
    to: &Expr,
    function: &Expr,
) -> Result<Expr> {
    ev.with_binding(
        Binding {
            name: from,
            reach: Reach::Anywhere,
        },
        |ev| {
            Ok(ev.at_desk(|desk| {
                let (variable, target) = (desk.variable(from), desk.read(to));
                function.map_members(&|item| {
                    let f = desk.read(item);
                    match explore(desk, &desk.context(), &|cx| {
                        method(&f, &variable, &target, cx)
                    }) {
                        Some(image) => desk.write(&image),
                        None => {
                            Expr::call(Symbol::new(name), [from.into(), to.clone(), item.clone()])
                        }
                    }
                })
            }))
        },
    )
}

functions! { "Transforms", ev;
    /// The integral of the function times `Exp(-s*t)` from 0 on, for a large `s`. Steps and impulses may be in it.
    /// LaplaceTransform(t, s, Sin(3*t)) ==> 3/(s^2+9)
    algebraic LaplaceTransform(t: Symbol, s: Expr, function: Expr) { transformed(ev, "LaplaceTransform", laplace::transform, t, &s, &function)? }

    /// The function with this Laplace transform, for times after 0.
    /// InverseLaplaceTransform(s, t, 1/(s+2)^2) ==> t*Exp(-2*t)
    algebraic InverseLaplaceTransform(s: Symbol, t: Expr, image: Expr) { transformed(ev, "InverseLaplaceTransform", laplace::inverse, s, &t, &image)? }

    /// The integral of the function times `Exp(-I*w*t)` over all times. A lasting wave gives impulses.
    /// FourierTransform(t, w, Exp(-Abs(t))) ==> 2/(w^2+1)
    algebraic FourierTransform(t: Symbol, w: Expr, function: Expr) { transformed(ev, "FourierTransform", fourier::transform, t, &w, &function)? }

    /// The integral of the image times `Exp(I*w*t)/(2*Pi)`.
    /// InverseFourierTransform(w, t, 2/(w^2+1)) ==> Exp(-Abs(t))
    algebraic InverseFourierTransform(w: Symbol, t: Expr, image: Expr) { transformed(ev, "InverseFourierTransform", fourier::inverse, w, &t, &image)? }

    /// The sum of the sequence over `z^n` from `n = 0`, for a large `z`.
    /// ZTransform(n, z, 2^n) ==> z/(z-2)
    algebraic ZTransform(n: Symbol, z: Expr, sequence: Expr) { transformed(ev, "ZTransform", z::transform, n, &z, &sequence)? }

    /// The sequence from `n = 0` with this Z-transform.
    /// InverseZTransform(z, n, z/(z-1)^2) ==> n
    algebraic InverseZTransform(z: Symbol, n: Expr, image: Expr) { transformed(ev, "InverseZTransform", z::inverse, z, &n, &image)? }

    /// The sines and cosines up to a harmonic, for the period from one end to the other.
    /// FourierSeries(x, -Pi, Pi, 2) x ==> 2*Sin(x)-Sin(2*x)
    rule FourierSeries(variable: Code, from: Expr, to: Expr, harmonics: usize, function: Code) {
        halt::check_items(harmonics);
        Bound::read(ev, &variable, &[&from, &to, &harmonics.into()], &function, None)?.each(ev, Symbol::new("FourierSeries"), |desk, cx, problem| {
            let listed = |cx: &Context| {
                Some(Term::opaque(sym::List, fourier::series(problem.body, problem.x, &problem.others[0], &problem.others[1], harmonics as i64, cx)?))
            };
            Some(explore_list(desk, cx, &listed)?.iter().map(|term| desk.write(term)).sum())
        })?
    }
}
