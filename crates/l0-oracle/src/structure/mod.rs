//! Problems with groups, equalities, least magnitudes, fixed columns and shared supports.

mod generate;
mod patterns;

use l0_core::structure::Equality;
use l0_core::{Problem, Solution};

/// Entry s is the least error with at most s terms; ∞ where no x meets the constraints.
pub(crate) fn least_errors(problem: &Problem, radius: f64, largest: usize) -> Vec<f64> {
    let cols = problem.matrix().cols();
    let most = if problem.structure().counts_groups() { cols } else { largest };
    let mut totals = vec![0.0; 1 << cols];
    for part in problem.parts().expect("the responses are valid") {
        let errors = patterns::least_errors(&part, radius, most);
        totals.iter_mut().zip(errors).for_each(|(total, error)| *total += error);
    }
    let mut least = vec![f64::INFINITY; largest + 1];
    for (set, total) in totals.into_iter().enumerate() {
        let size = size(problem, |col| set >> col & 1 == 1).unwrap_or(usize::MAX);
        least.iter_mut().skip(size).for_each(|least| *least = least.min(total));
    }
    least
}

/// What the sparsity counts when these columns are not zero; `None` if a group has too many.
pub(crate) fn size(problem: &Problem, is_used: impl Fn(usize) -> bool) -> Option<usize> {
    let (structure, cols) = (problem.structure(), problem.matrix().cols());
    let mut counts = vec![0; cols];
    for col in (0..cols).filter(|&col| is_used(col) || structure.included.contains(&col)) {
        counts[structure.groups.get(col).copied().unwrap_or(col)] += 1;
    }
    match structure.max_per_group {
        Some(most) => counts.iter().all(|&count| count <= most).then(|| counts.iter().sum()),
        None => Some(counts.iter().filter(|&&count| count > 0).count()),
    }
}

/// Whether each response's x has its magnitudes, linear constraints and excluded columns right.
pub(crate) fn is_kept(problem: &Problem, solution: &Solution) -> bool {
    let structure = problem.structure();
    solution.x().chunks(problem.matrix().cols()).all(|x| {
        let is_right = |(col, value): (usize, &f64)| match value.abs() {
            size if structure.excluded.contains(&col) => size == 0.0,
            0.0 if !structure.included.contains(&col) => true,
            size => size >= structure.min_magnitude(col),
        };
        let excess = |row: &Equality| {
            let terms = row.weights.iter().zip(x).map(|(weight, x)| weight * x);
            let size = row.value.abs() + terms.clone().map(f64::abs).sum::<f64>();
            (terms.sum::<f64>() - row.value) / size.max(f64::MIN_POSITIVE)
        };
        x.iter().enumerate().all(is_right)
            && structure.equalities.iter().all(|row| excess(row).abs() <= 3e-12)
            && structure.inequalities.iter().all(|row| excess(row) <= 3e-12)
    })
}
