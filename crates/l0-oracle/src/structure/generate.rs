//! Random constraints, in any combination.

use l0_core::{Bounds, Error, Matrix, Problem, Sparsity};

use crate::generate::{Flaw, Generator, combine};

impl Generator {
    /// A problem with each kind of constraint about one time in three, that is quick to enumerate.
    pub fn structured_problem(&mut self, flaw: Flaw) -> Problem {
        let is_large = self.below(8) == 0;
        let (rows, cols) = match is_large {
            true => (4 + self.below(12), 8 + self.below(3)),
            false => (1 + self.below(9), 1 + self.below(5)),
        };
        let mut problem = self.problem(rows, cols, flaw);
        if is_large {
            let bounds = self.pick(&[f64::NEG_INFINITY, 0.0]);
            let sized = problem.with_sparsity(Sparsity::MaxNonzeros(2 + self.below(3)));
            problem = sized
                .and_then(|it| it.with_bounds(Bounds::none().with_lower(bounds)))
                .expect("it is valid");
        }
        let size = problem.response().iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let scale = if flaw == Flaw::ScaledResponse { size } else { 1.0 };
        self.constrain(problem, scale, is_large).expect("generated constraints are valid")
    }

    fn constrain(
        &mut self,
        mut problem: Problem,
        scale: f64,
        is_large: bool,
    ) -> Result<Problem, Error> {
        let (rows, cols) = (problem.matrix().rows(), problem.matrix().cols());
        if self.below(4) == 0 {
            let size = problem.response().iter().fold(0.0, |most: f64, it| most.max(it.abs()));
            let others =
                [0.1, 1.0].map(|it| combine(problem.response(), it * size, &self.noise(rows)));
            let gap = (1 + self.below(2 * rows), self.below(3));
            let responses = Matrix::from_fn(rows, 1 + self.below(3), |row, col| match col {
                _ if (row, col) == gap => f64::NAN,
                0 => problem.response()[row],
                _ => others[col - 1][row],
            });
            problem = problem.with_shared_support(&responses)?;
        }
        if self.below(5) == 0 {
            let weights = (0..rows).map(|row| self.pick(&[0.25, 1.0, 9.0, f64::from(row == 0)]));
            problem = problem.with_weights(&Vec::from_iter(weights))?;
        }
        if self.below(5) < 2 {
            let count = 1 + self.below(cols);
            problem = problem.with_groups(Vec::from_iter((0..cols).map(|_| self.below(count))))?;
            if is_large || self.below(2) == 0 {
                problem = problem.with_max_per_group(self.pick(&[1, 1, 1, 2, 2, 0]))?;
            }
        }
        if self.below(3) == 0 {
            problem = problem.with_sum(scale * self.pick(&[1.0, 1.0, 2.0, 0.0, -0.5]))?;
        }
        if self.below(4) == 0 {
            let count = 1 + self.below(3);
            let weights =
                Matrix::from_fn(count, cols, |_, _| self.pick(&[0.0, 0.0, 0.0, 1.0, -1.0, 2.0]));
            let values = (0..count).map(|_| scale * self.pick(&[0.0, 0.0, 0.0, 1.0, -0.25]));
            problem = problem.with_equalities(&weights, &Vec::from_iter(values))?;
        }
        if self.below(3) == 0 {
            problem = problem.with_min_magnitude(scale * self.pick(&[0.01, 0.25, 0.5, 1.0]))?;
        }
        let odds = self.pick(&[4, 2 * cols + 2, 1000]);
        let roles = Vec::from_iter((0..cols).map(|_| self.below(odds)));
        let with_role = |role| Vec::from_iter((0..cols).filter(|&col| roles[col] == role));
        if self.below(4) == 0 {
            let count = 1 + self.below(2);
            let weights =
                Matrix::from_fn(count, cols, |_, _| self.pick(&[0.0, 1.0, 1.0, -1.0, 2.0]));
            let values = (0..count).map(|_| scale * self.pick(&[0.0, 0.5, 1.0, -0.25]));
            problem = problem.with_inequalities(&weights, &Vec::from_iter(values))?;
        }
        if self.below(8) == 0 {
            let least = (0..cols).map(|_| scale * self.pick(&[0.0, 0.01, 0.25, 1.0]));
            problem = problem.with_min_magnitudes(&Vec::from_iter(least))?;
        }
        problem.with_included(with_role(0))?.with_excluded(with_role(1))
    }
}
