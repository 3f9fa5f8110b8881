//! Gradient, divergence, curl and Laplacian.

use crate::eval::Error;
use crate::library::prelude::*;
use crate::symbolic::simplify::simplify;
use crate::tidy::coordinates::Coordinates;
use crate::tidy::forms;

fn scale_factors(variables: &[Expr], system: Option<Expr>) -> Result<Vec<Expr>> {
    let name = match system {
        Some(system) => system
            .name()
            .map_or(String::new(), |name| name.name().to_lowercase()),
        None => "cartesian".to_owned(),
    };
    match (name.as_str(), variables) {
        ("cartesian", _) => Ok(vec![Expr::ONE; variables.len()]),
        ("polar", [r, _]) => Ok(vec![Expr::ONE, r.clone()]),
        ("cylindrical", [r, _, _]) => Ok(vec![Expr::ONE, r.clone(), Expr::ONE]),
        ("spherical", [r, polar, _]) => Ok(vec![Expr::ONE, r.clone(), r * polar.then(sym::Sin)]),
        ("polar", _) => Err(wrong(2, "a list of a radius and an angle")),
        ("cylindrical", _) => Err(wrong(2, "a list of a radius, an angle and a height")),
        ("spherical", _) => Err(wrong(2, "a list of a radius, a polar angle and an azimuth")),
        _ => Err(wrong(
            3,
            r#""cartesian", "polar", "cylindrical" or "spherical""#,
        )),
    }
}

fn check_field(field: &[Expr], variables: &[Expr]) -> Result<()> {
    if field.len() != variables.len() {
        return fail(format!(
            "there are {} functions for {} variables",
            field.len(),
            variables.len()
        ));
    }
    Ok(())
}

/// Derivatives go through `Deriv`, so that the user's rules for it count.
fn in_system<T>(
    ev: &mut Evaluator,
    variables: &[Expr],
    system: Option<Expr>,
    work: impl FnOnce(&mut Coordinates<Error>) -> Result<T>,
) -> Result<T> {
    work(&mut Coordinates {
        variables,
        scales: scale_factors(variables, system)?,
        differentiate: &mut |x, function| ev.call(sym::Deriv, &[x.clone(), function.clone()]),
    })
}

/// The terms from different axes often cancel. The simplified form is taken where it is at most half as large.
fn cancelled(ev: &mut Evaluator, value: &Expr) -> Expr {
    if value.is_list() {
        return value.map(|component| cancelled(ev, component));
    }
    if !forms::is_formula(value) || value.any(&mut |part| part.is_decimal()) {
        return value.clone();
    }
    let plainer =
        ev.at_desk(|desk| desk.write(&simplify(&desk.read(value), &desk.context().facts)));
    if 2 * plainer.size() <= value.size() {
        plainer
    } else {
        value.clone()
    }
}

functions! { "Vector calculus", ev;
    /// The gradient. The system is `"cartesian"`, `"polar"`, `"cylindrical"` or `"spherical"`, whose variables are the
    /// radius, the polar angle and the azimuth.
    /// Gradient(r^2*Cos(t), {r,t}, "polar") ==> {2*r*Cos(t),-r*Sin(t)}
    exact Gradient(function: Expr, variables: List, system: Option<Expr>) {
        if function.is_list() {
            return Err(wrong(1, "a formula (JacobianMatrix takes a list)"));
        }
        in_system(ev, &variables, system, |coordinates| coordinates.gradient(&function))?
    }

    /// The divergence of a field, in one of the systems of `Gradient`.
    /// {Diverge({x^2,y}, {x,y}), Diverge({r,0,0}, {r,t,p}, "spherical")} ==> {2*x+1,3}
    exact Diverge(field: List, variables: List, system: Option<Expr>) {
        check_field(&field, &variables)?;
        let divergence = in_system(ev, &variables, system, |coordinates| coordinates.divergence(&field))?;
        cancelled(ev, &divergence)
    }

    /// The curl of a field, in one of the systems of `Gradient`. In the plane it is a scalar.
    /// {Curl({-y,x,0}, {x,y,z}), Curl({0,r}, {r,t}, "polar")} ==> {{0,0,2},2}
    exact Curl(field: List, variables: List, system: Option<Expr>) {
        if !matches!(field.len(), 2 | 3) {
            return Err(wrong(1, "a list of 2 or 3 items"));
        }
        if variables.len() != field.len() {
            return Err(wrong(2, format!("a list of {} items", field.len())));
        }
        let curl = in_system(ev, &variables, system, |coordinates| coordinates.curl(&field))?;
        cancelled(ev, &curl)
    }

    /// The Laplacian of a function or of a field, in one of the systems of `Gradient`.
    /// Laplacian(1/r, {r,t,p}, "spherical") ==> 0
    exact Laplacian(function: Expr, variables: List, system: Option<Expr>) {
        let laplacian = in_system(ev, &variables, system, |coordinates| {
            if function.is_list() && !coordinates.scales.iter().all(Expr::is_one) {
                check_field(&function.children(), &variables)?;
            }
            coordinates.laplacian(&function)
        })?;
        cancelled(ev, &laplacian)
    }
}
