//! From the solution of the least squares that the solver sees, to that of the problem as stated.

use crate::structure::Equality;
use crate::{Problem, Solution, tolerance};

impl Problem {
    /// The last step of every solve.
    #[doc(hidden)]
    pub fn restate(&self, mut solution: Solution) -> Solution {
        self.shift(&mut solution);
        solution.is_quadratic = self.is_quadratic;
        if let rows @ [_, ..] = &self.structure.inequalities[..] {
            let x = solution.x();
            let each = x
                .chunks(self.matrix.cols())
                .flat_map(|x| rows.iter().map(move |row| binds(row, x)));
            let binding = each.zip(0..).filter(|it| it.0 && solution.is_feasible()).map(|it| it.1);
            solution.binding = Some(binding.collect());
        }
        if self.is_complex {
            solution.join_parts();
        }
        solution
    }
}

fn binds(row: &Equality, x: &[f64]) -> bool {
    let terms = row.weights.iter().zip(x).map(|(weight, x)| weight * x);
    let size = row.value.abs() + terms.clone().map(f64::abs).sum::<f64>();
    row.value - terms.sum::<f64>() <= tolerance::BINDING * size
}
