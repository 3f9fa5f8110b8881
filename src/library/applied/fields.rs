//! Vector calculus in orthogonal coordinates, from their scale factors. Components are along unit vectors.

use crate::library::algebra::arithmetic::fold;
use crate::library::prelude::*;

struct Coordinates<'a> {
    variables: &'a [Expr],
    /// The length of a step for each unit of each variable.
    scales: Vec<Expr>,
}

impl<'a> Coordinates<'a> {
    fn new(variables: &'a [Expr], system: Option<Expr>) -> Result<Self> {
        let name = system.map(|system| {
            system
                .name()
                .map_or(String::new(), |name| name.name().to_lowercase())
        });
        let scales = match (name.as_deref().unwrap_or("cartesian"), variables) {
            ("cartesian", _) => vec![Expr::ONE; variables.len()],
            ("polar", [r, _]) => vec![Expr::ONE, r.clone()],
            ("cylindrical", [r, _, _]) => vec![Expr::ONE, r.clone(), Expr::ONE],
            ("spherical", [r, polar, _]) => vec![Expr::ONE, r.clone(), r * polar.then(sym::Sin)],
            ("polar", _) => return Err(wrong(2, "a list of a radius and an angle")),
            ("cylindrical", _) => {
                return Err(wrong(2, "a list of a radius, an angle and a height"));
            }
            ("spherical", _) => {
                return Err(wrong(2, "a list of a radius, a polar angle and an azimuth"));
            }
            _ => {
                return Err(wrong(
                    3,
                    r#""cartesian", "polar", "cylindrical" or "spherical""#,
                ));
            }
        };
        Ok(Self { variables, scales })
    }

    fn check_field(&self, field: &[Expr]) -> Result<()> {
        if field.len() != self.variables.len() {
            return fail(format!(
                "there are {} functions for {} variables",
                field.len(),
                self.variables.len()
            ));
        }
        Ok(())
    }

    /// The rate of change for each unit of length along an axis.
    fn slope(&self, ev: &mut Evaluator, axis: usize, function: &Expr) -> Result<Expr> {
        let derivative = ev.call(
            sym::Deriv,
            &[self.variables[axis].clone(), function.clone()],
        )?;
        Ok(derivative.map_members(&|member| member / &self.scales[axis]))
    }

    /// The slope of `weight*function`, over the weight.
    fn weighted_slope(
        &self,
        ev: &mut Evaluator,
        axis: usize,
        function: &Expr,
        weight: &Expr,
    ) -> Result<Expr> {
        let (own, growth) = (
            self.slope(ev, axis, function)?,
            self.slope(ev, axis, weight)? / weight,
        );
        Ok(if growth.is_zero() {
            own
        } else {
            own + growth * function
        })
    }

    fn gradient(&self, ev: &mut Evaluator, function: &Expr) -> Result<Vec<Expr>> {
        (0..self.scales.len())
            .map(|axis| self.slope(ev, axis, function))
            .collect()
    }

    fn divergence(&self, ev: &mut Evaluator, field: &[Expr]) -> Result<Expr> {
        self.check_field(field)?;
        let volume: Expr = self.scales.iter().cloned().product();
        let outflow = |axis: usize| {
            self.weighted_slope(ev, axis, &field[axis], &(&volume / &self.scales[axis]))
        };
        let terms = (0..field.len()).map(outflow).collect::<Result<Vec<_>>>()?;
        fold(ev, sym::Plus, &terms)
    }

    /// The circulation for each unit of area, in the plane of two axes.
    fn rotation(&self, ev: &mut Evaluator, field: &[Expr], [i, j]: [usize; 2]) -> Result<Expr> {
        Ok(self.weighted_slope(ev, i, &field[j], &self.scales[j])?
            - self.weighted_slope(ev, j, &field[i], &self.scales[i])?)
    }

    fn curl(&self, ev: &mut Evaluator, field: &[Expr]) -> Result<Vec<Expr>> {
        [[1, 2], [2, 0], [0, 1]]
            .into_iter()
            .map(|axes| self.rotation(ev, field, axes))
            .collect()
    }

    fn laplacian(&self, ev: &mut Evaluator, function: &Expr) -> Result<Expr> {
        let Some(field) = function.items_of(sym::List) else {
            let gradient = self.gradient(ev, function)?;
            return self.divergence(ev, &gradient);
        };
        if self.scales.iter().all(Expr::is_one) {
            return function.try_map(|component| self.laplacian(ev, component));
        }
        // The unit vectors turn, so that of a field is the gradient of its divergence less the curl of its curl.
        let divergence = self.divergence(ev, &field)?;
        let twice = if field.len() == 2 {
            let curl = self.rotation(ev, &field, [0, 1])?;
            vec![self.slope(ev, 1, &curl)?, -self.slope(ev, 0, &curl)?]
        } else {
            let curl = self.curl(ev, &field)?;
            self.curl(ev, &curl)?
        };
        Ok(Expr::list(
            self.gradient(ev, &divergence)?
                .into_iter()
                .zip(twice)
                .map(|(a, b)| a - b),
        ))
    }
}

functions! { "Vector calculus", ev;
    /// The gradient. The system is `"cartesian"`, `"polar"`, `"cylindrical"` or `"spherical"`, whose variables are the
    /// radius, the polar angle and the azimuth. See also `Diverge`, `Curl`, `Laplacian` and `JacobianMatrix`.
    /// Gradient(r^2*Cos(t), {r,t}, "polar") ==> {2*r*Cos(t),-r*Sin(t)}
    exact Gradient(function: Expr, variables: List, system: Option<Expr>) {
        if function.is_list() {
            return Err(wrong(1, "a formula (JacobianMatrix takes a list)"));
        }
        Coordinates::new(&variables, system)?.gradient(ev, &function)?
    }

    /// The divergence of a field, in one of the systems of `Gradient`.
    /// {Diverge({x^2,y}, {x,y}), Diverge({r,0,0}, {r,t,p}, "spherical")} ==> {2*x+1,3}
    exact Diverge(field: List, variables: List, system: Option<Expr>) { Coordinates::new(&variables, system)?.divergence(ev, &field)? }

    /// The curl of a field, in one of the systems of `Gradient`. In the plane it is a scalar.
    /// {Curl({-y,x,0}, {x,y,z}), Curl({0,r}, {r,t}, "polar")} ==> {{0,0,2},2}
    exact Curl(field: List, variables: List, system: Option<Expr>) {
        let coordinates = Coordinates::new(&variables, system)?;
        match (field.len(), variables.len()) {
            (2, 2) => coordinates.rotation(ev, &field, [0, 1])?,
            (3, 3) => coordinates.curl(ev, &field)?.into(),
            (length @ (2 | 3), _) => return Err(wrong(2, format!("a list of {length} items"))),
            _ => return Err(wrong(1, "a list of 2 or 3 items")),
        }
    }

    /// The Laplacian of a function or of a field, in one of the systems of `Gradient`.
    /// Laplacian(1/r, {r,t,p}, "spherical") ==> 0
    exact Laplacian(function: Expr, variables: List, system: Option<Expr>) { Coordinates::new(&variables, system)?.laplacian(ev, &function)? }
}
