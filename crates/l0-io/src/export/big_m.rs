//! The finite box that ties each coefficient to its binary.

use l0_core::kernels::dot;
use l0_core::{Error, Problem, Solution};

/// Solvers read a larger number as infinity.
const LARGEST: f64 = 1e20;
/// An automatic box is this many times as far out as the largest coefficient of a solution.
const MARGIN: f64 = 1.5;
/// CPLEX and Gurobi take a binary this close to 0 for 0.
const INTEGRALITY: f64 = 1e-5;

fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

/// The automatic box, on unit-norm columns: the paper's, or one that holds `solution` and its proof.
fn automatic(problem: &Problem, solution: Option<&Solution>) -> f64 {
    let (matrix, response) = (problem.matrix(), problem.response());
    let columns = (0..matrix.cols()).map(|col| matrix.column(col));
    let correlations = columns.map(|column| dot(column, response).abs() / norm(column));
    let first = 1.1 * correlations.fold(0.0, f64::max);
    let Some(solution) = solution else { return first };
    let terms = solution.support.iter().zip(&solution.coefficients);
    let sizes =
        terms.map(|(&at, value)| MARGIN * value.abs() * norm(matrix.column(at % matrix.cols())));
    solution.bound.unwrap_or_else(|| sizes.fold(first, f64::max))
}

/// A warning, if a binary that is 0 only to a solver's tolerance lets its coefficient explain a
/// notable part of the response, or of the residual of `solution`.
pub(super) fn leak(
    problem: &Problem,
    limits: &[(f64, f64)],
    solution: Option<&Solution>,
) -> Option<String> {
    let reach = |(col, limit): (usize, &(f64, f64))| {
        (limit.1.max(-limit.0) * norm(problem.matrix().column(col)), col)
    };
    let (reach, col) = limits.iter().enumerate().map(reach).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let size = norm(&problem.residual(&[], &[]));
    let residual = solution.map(|it| (2.0 * it.error).sqrt()).filter(|&it| it > 1e-6 * size);
    let notable = (1e-3 * size).min(0.01 * residual.unwrap_or(f64::INFINITY));
    let limit = limits[col].1.max(-limits[col].0);
    (size > 0.0 && INTEGRALITY * reach > notable).then(|| {
        format!(
            "the box is so wide that a MIP solver may report a false optimum: at the usual \
             integrality tolerance of 1e-5, x{col} can reach {:.2e} and count as zero; lower that \
             tolerance, or state a tighter bound",
            INTEGRALITY * limit
        )
    })
}

/// The lower and upper limit of each variable.
pub(super) fn limits(
    problem: &Problem,
    solution: Option<&Solution>,
) -> Result<Vec<(f64, f64)>, Error> {
    let (matrix, structure, bounds) = (problem.matrix(), problem.structure(), problem.bounds());
    let scales: Vec<f64> = (0..matrix.cols())
        .map(|col| norm(matrix.column(col)))
        .map(|norm| if norm > 0.0 { norm.recip() } else { 0.0 })
        .collect();
    let automatic = automatic(problem, solution);
    // Where zero meets the constraints, the best x on any support fits no worse: ½ρx² ≤ ½‖y‖².
    let allows_zero = structure.min_magnitudes.is_empty()
        && structure.equalities.iter().all(|it| it.value == 0.0)
        && structure.inequalities.iter().all(|it| it.value >= 0.0);
    let from_ridge = match problem.ridge() {
        ridge if ridge > 0.0 && allows_zero => norm(&problem.residual(&[], &[])) / ridge.sqrt(),
        _ => f64::INFINITY,
    };
    let implied = structure.implied_upper(matrix.cols(), |col| bounds.lower(col) == Some(0.0));
    // Constraints can give a value to a column that the fit has no use for.
    let mut needed =
        Vec::from_iter((0..scales.len()).map(|col| MARGIN * structure.min_magnitude(col)));
    for (at, value) in solution.iter().flat_map(|it| it.support.iter().zip(&it.coefficients)) {
        let col = at % matrix.cols();
        if scales[col] == 0.0 {
            needed[col] = needed[col].max(MARGIN * value.abs());
        }
    }

    let size = |stated: Option<f64>, col: usize| {
        let chosen = Some(implied[col]).filter(|it| it.is_finite());
        let chosen = chosen.unwrap_or((automatic * scales[col]).max(needed[col]));
        let size = stated.map_or(chosen, f64::abs).min(from_ridge).min(implied[col]);
        let size = if structure.excludes(col) { 0.0 } else { size };
        if size < LARGEST {
            return Ok(size);
        }
        let reason = format!(
            "a mixed-integer program needs a finite limit, below 1e20, on both sides of every \
             variable, and column {} has none; state a bound or let it be chosen automatically",
            col + 1
        );
        Err(Error::invalid("bounds", reason))
    };
    (0..matrix.cols())
        .map(|col| Ok((0.0 - size(bounds.lower(col), col)?, size(bounds.upper(col), col)?)))
        .collect()
}

#[cfg(test)]
mod tests {
    use l0_core::{Bounds, Matrix, Sparsity};

    use super::*;

    fn problem(bounds: Bounds) -> Problem {
        let matrix = Matrix::from_rows(&[[2.0, 0.0, 0.0], [0.0, 0.5, 0.0]]);
        let problem = Problem::new(matrix, [3.0, -4.0], Sparsity::MaxNonzeros(1)).unwrap();
        problem.with_bounds(bounds).unwrap()
    }

    #[test]
    fn an_automatic_side_follows_each_columns_norm() {
        let found = limits(&problem(Bounds::auto().nonnegative()), None).unwrap();
        assert_eq!(found, [(0.0, 2.2), (0.0, 8.8), (0.0, 0.0)]);
    }

    #[test]
    fn an_open_side_is_refused_unless_a_ridge_closes_it() {
        let open = problem(Bounds::symmetric(1.0).with_upper_each(vec![1.0, f64::INFINITY, 1.0]));
        assert!(limits(&open, None).unwrap_err().to_string().contains("column 2 has none"));
        assert_eq!(limits(&open.with_ridge(4.0).unwrap(), None).unwrap()[1], (-1.0, 2.5));
    }
}
