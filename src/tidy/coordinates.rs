//! Vector calculus in orthogonal coordinates, from their scale factors. Components are along unit vectors.

use crate::expr::{Expr, sym};

/// Gives the derivative of its second argument in the first.
pub type Differentiate<'a, E> = &'a mut dyn FnMut(&Expr, &Expr) -> Result<Expr, E>;

pub struct Coordinates<'a, E> {
    pub variables: &'a [Expr],
    /// The length of a step for each unit of each variable.
    pub scales: Vec<Expr>,
    pub differentiate: Differentiate<'a, E>,
}

impl<E> Coordinates<'_, E> {
    /// The rate of change for each unit of length along an axis.
    fn slope(&mut self, axis: usize, function: &Expr) -> Result<Expr, E> {
        let derivative = (self.differentiate)(&self.variables[axis], function)?;
        Ok(derivative.map_members(&|member| member / &self.scales[axis]))
    }

    /// The slope of `weight*function`, over the weight.
    fn weighted_slope(&mut self, axis: usize, function: &Expr, weight: Expr) -> Result<Expr, E> {
        let own = self.slope(axis, function)?;
        let growth = self.slope(axis, &weight)? / weight;
        Ok(if growth.is_zero() {
            own
        } else {
            own + growth * function
        })
    }

    pub fn gradient(&mut self, function: &Expr) -> Result<Vec<Expr>, E> {
        (0..self.scales.len())
            .map(|axis| self.slope(axis, function))
            .collect()
    }

    /// The field has a component for each variable.
    pub fn divergence(&mut self, field: &[Expr]) -> Result<Expr, E> {
        let volume: Expr = self.scales.iter().cloned().product();
        let mut outflow = Expr::ZERO;
        for (axis, component) in field.iter().enumerate() {
            let area = &volume / &self.scales[axis];
            outflow = outflow + self.weighted_slope(axis, component, area)?;
        }
        Ok(outflow)
    }

    /// The circulation for each unit of area, in the plane of two axes.
    fn rotation(&mut self, field: &[Expr], [i, j]: [usize; 2]) -> Result<Expr, E> {
        let forward = self.weighted_slope(i, &field[j], self.scales[j].clone())?;
        Ok(forward - self.weighted_slope(j, &field[i], self.scales[i].clone())?)
    }

    /// A vector for a field of three components, and a scalar for one of two.
    pub fn curl(&mut self, field: &[Expr]) -> Result<Expr, E> {
        if field.len() == 2 {
            return self.rotation(field, [0, 1]);
        }
        let mut components = Vec::new();
        for axes in [[1, 2], [2, 0], [0, 1]] {
            components.push(self.rotation(field, axes)?);
        }
        Ok(components.into())
    }

    /// Of a function, or of a field. Unless the coordinates are Cartesian, a field has a component for each of two or three.
    pub fn laplacian(&mut self, function: &Expr) -> Result<Expr, E> {
        let Some(field) = function.items_of(sym::List) else {
            let gradient = self.gradient(function)?;
            return self.divergence(&gradient);
        };
        if self.scales.iter().all(Expr::is_one) {
            return function.try_map(|component| self.laplacian(component));
        }
        // The unit vectors turn, so that of a field is the gradient of its divergence less the curl of its curl.
        let (divergence, curl) = (self.divergence(&field)?, self.curl(&field)?);
        let twice = if field.len() == 2 {
            vec![self.slope(1, &curl)?, -self.slope(0, &curl)?]
        } else {
            self.curl(&curl.children())?.children()
        };
        let gradient = self.gradient(&divergence)?;
        Ok(Expr::list(
            gradient.into_iter().zip(twice).map(|(a, b)| a - b),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::Context;
    use crate::symbolic::derivative::derivative;
    use crate::symbolic::term::Term;
    use crate::syntax::formula;

    #[test]
    fn the_identities_hold_for_any_scale_factors() {
        let cx = Context::plain();
        let mut coordinates = Coordinates::<()> {
            variables: &formula("{u,v,w}").children(),
            scales: formula("{u+v, u*w, Exp(v)}").children(),
            differentiate: &mut |x, function| {
                Ok(Expr::from(&derivative(&function.into(), &x.into(), &cx)))
            },
        };
        let is_zero = |value: &Expr| cx.facts.is_zero(&Term::from(value)).is_yes();
        let gradient = coordinates.gradient(&formula("u^2*Sin(v)+w*v")).unwrap();
        assert!(
            coordinates
                .curl(&gradient)
                .unwrap()
                .children()
                .iter()
                .all(is_zero)
        );
        let curl = coordinates
            .curl(&formula("{v*w, u^2, u+v}").children())
            .unwrap()
            .children();
        assert!(!curl.iter().any(is_zero) && is_zero(&coordinates.divergence(&curl).unwrap()));
    }
}
