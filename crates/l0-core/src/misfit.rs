//! How much of their responses some fits leave, and whether that needs a warning.

use crate::notice::Notice;
use crate::{Problem, Solution, kernels, warning};

/// Spectra that differ in size by more than this are in other units: per cent and shares differ by
/// 100, and a dark scene from its library by up to 10.
const UNITS_APART: f64 = 20.0;
/// A residual above this share of the response is a poor fit of a mixture.
const POOR: f64 = 0.5;

/// Sums over the responses so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Misfit {
    /// The squares of the residuals and of the responses, and how many there are of each.
    residual: f64,
    response: f64,
    count: usize,
}

impl Misfit {
    /// The misfit of the solution of one problem.
    pub fn of(problem: &Problem, solution: &Solution) -> Self {
        let (mut misfit, response) = (Self::default(), problem.residual(&[], &[]));
        misfit.add_weighted(response.into_iter(), solution);
        misfit
    }

    /// Adds the `solution` for a `response`, with NaN for gaps, that replaced that of `problem`.
    pub fn add(&mut self, problem: &Problem, response: &[f64], solution: &Solution) {
        let root = |row: usize| problem.roots.as_ref().map_or(1.0, |roots| roots[row]);
        self.add_weighted(response.iter().zip(0..).map(|(it, row)| it * root(row)), solution);
    }

    fn add_weighted(&mut self, response: impl Iterator<Item = f64>, solution: &Solution) {
        if solution.is_feasible() {
            self.residual += 2.0 * solution.error;
            for value in response.filter(|value| !value.is_nan()) {
                (self.response, self.count) = (self.response + value * value, self.count + 1);
            }
        }
    }

    /// The root mean square of the residuals, and its share of that of the responses.
    pub fn residual(&self) -> Option<(f64, f64)> {
        let squares = (self.residual / self.count as f64, self.residual / self.response);
        (self.response > 0.0).then(|| (squares.0.sqrt(), squares.1.sqrt()))
    }

    /// A warning on the units or the fit. Only a mixture gets one: an image, or an x whose sum is
    /// fixed. Elsewhere the coefficients take up the units, and much noise is no surprise.
    pub fn notice(&self, problem: &Problem, is_image: bool) -> Option<Notice> {
        let (matrix, structure) = (problem.matrix(), problem.structure());
        let is_held = structure.equalities.iter().any(|row| row.value != 0.0);
        let share = self
            .residual()
            .filter(|it| is_image || is_held && it.1 > POOR && !problem.is_quadratic)?
            .1;
        let used = (0..matrix.cols()).filter(|&col| !structure.excludes(col));
        let squares = used.map(|col| kernels::dot(matrix.column(col), matrix.column(col)));
        let size = self.response / self.count as f64 * matrix.rows() as f64;
        let ratios = squares.filter(|&it| it > 0.0).map(|it| (size / it).sqrt());
        let nearest = ratios.min_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()))?;
        let left = format!("the residual is {:.0} % of the response", 100.0 * share);
        if nearest.max(nearest.recip()) > UNITS_APART {
            let (times, side) =
                if nearest > 1.0 { (nearest, "larger") } else { (nearest.recip(), "smaller") };
            let notice = warning!(
                "units",
                "the response is {times:.0} times {side} than any column of the matrix, and {left}"
            );
            return Some(
                notice.advise("if their units differ, such as counts and reflectance, rescale one"),
            );
        }
        let advice = "check that the matrix suits it, in the same units and order of rows";
        (share > POOR)
            .then(|| warning!("poor_fit", "the fit explains little: {left}").advise(advice))
    }
}
