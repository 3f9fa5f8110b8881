//! Tensors in index notation.

use crate::library::prelude::*;
use crate::tidy::tensor;

functions! { "Tensors", ev;
    /// The sum over each of the indices from 1 to `Ndim`. It stays as it is until `TSimplify` or `TExplicitSum` is asked.
    /// TSum({i}) v(i) ==> TSum({i})v(i)
    rule TSum(indices: List, body: Expr) { indices.is_empty().then_some(body) }

    /// The unit tensor. It stays as it is until `TSimplify` is asked.
    /// TSimplify(TSum({i}) Delta(i,i)) ==> Ndim
    rule Delta(i: Expr, j: Expr) {
        Expr::call(Symbol::new("Delta"), [i, j])
    }

    /// The derivative by the coordinate `X(index)`. It binds more tightly than a product.
    /// TD(i) (X(j)^2) ==> 2*Delta(i,j)*X(j)
    rule TD(index: Expr, expr: Expr) { tensor::derivative(&index, &expr) }

    /// Multiplies out, sums over `Delta`, and combines terms that differ only in the names of their summed indices.
    /// TSimplify(TSum({j}) Delta(i,j)*v(j)) ==> v(i)
    rule TSimplify(expr: Expr) { tensor::simplify(&expr, &ev.variable(Symbol::new("Ndim"))?) }

    /// Writes out every `TSum`, with indices from 1 to the dimension.
    /// TExplicitSum(3) TSum({i}) v(i) ==> v(1)+v(2)+v(3)
    rule TExplicitSum(dimension: usize, expr: Expr) { ev.evaluate(&tensor::written_out(&expr, dimension))? }
}
