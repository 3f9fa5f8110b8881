//! The inverse of the matrix of `1/(row+column+1)`, which has whole entries in closed form.

use super::Matrix;
use crate::algebra::combinatorics::binomial;
use crate::number::Integer;

pub fn inverse(size: usize) -> Matrix<Integer> {
    let choose = |n: usize, k: usize| binomial(&n.into(), &k.into());
    Matrix::build(size, size, |i, j| {
        let entry = choose(size + i, size - j - 1)
            * choose(size + j, size - i - 1)
            * choose(i + j, i).pow(2);
        entry * Integer::from(i + j + 1) * if (i + j) % 2 == 0 { 1 } else { -1 }
    })
}

#[test]
fn it_is_what_elimination_gives() {
    use crate::number::Rational;
    let given = Matrix::build(6, 6, |i, j| Rational::of(1, (i + j + 1) as i64));
    assert!(given.inverse().unwrap().0 == inverse(6).map(|entry| Rational::from(entry.clone())).0);
}
