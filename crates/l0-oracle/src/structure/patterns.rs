//! The best x of one response on every set of columns, by trying every pattern.
//!
//! In a pattern, each coefficient is zero, or at one of its limits or least magnitudes, or loose,
//! and each inequality is an equality or is ignored.
//! Some optimum has a pattern whose loose columns are independent, and is their fit with no limits.

use l0_core::Problem;
use qd::Quad;

use crate::enumerate::{Factor, dot, subtract};

/// The weights of equalities are small integers, so anything under this is zero.
const NOTHING: f64 = 1e-20;
/// A limit or an equality may be missed by this share, as the data's own rounding may miss it.
const SLACK: f64 = 1e-14;

/// For each set of columns, as bits, the least error of an x that is zero outside it. Sets of more
/// than `most` get only what their subsets reach.
pub(super) fn least_errors(problem: &Problem, radius: f64, most: usize) -> Vec<f64> {
    let (matrix, bounds) = (problem.matrix(), problem.bounds());
    let (rows, cols) = (matrix.rows(), matrix.cols());
    let widen = |values: &[f64]| -> Vec<Quad> {
        (0..rows + cols).map(|row| Quad::from(values.get(row).copied().unwrap_or(0.0))).collect()
    };
    let mut search = Search {
        problem,
        response: widen(problem.response()),
        columns: Vec::new(),
        limits: Vec::new(),
        least: vec![f64::INFINITY; 1 << cols],
    };
    for col in 0..cols {
        let mut column = widen(matrix.column(col));
        let chosen = radius / dot(&column, &column).0.sqrt().max(1e-300);
        search
            .limits
            .push([bounds.lower(col).unwrap_or(-chosen), bounds.upper(col).unwrap_or(chosen)]);
        if problem.ridge() > 0.0 {
            column[rows + col] = Quad::from(problem.ridge()).sqrt();
        }
        search.columns.push(column);
    }
    search.extend(&mut Vec::new(), most);
    for (set, col) in (0..1 << cols).flat_map(|set| (0..cols).map(move |col| (set, col))) {
        search.least[set] = search.least[set].min(search.least[set & !(1 << col)]);
    }
    search.least
}

struct Search<'a> {
    problem: &'a Problem,
    response: Vec<Quad>,
    /// With the ridge as extra rows.
    columns: Vec<Vec<Quad>>,
    limits: Vec<[f64; 2]>,
    least: Vec<f64>,
}

impl Search<'_> {
    /// `pattern` has the value of each column so far, or `None` where it is loose.
    fn extend(&mut self, pattern: &mut Vec<Option<f64>>, room: usize) {
        let (col, structure) = (pattern.len(), self.problem.structure());
        if col == self.columns.len() {
            let set: usize =
                (0..col).filter(|&it| pattern[it] != Some(0.0)).map(|it| 1 << it).sum();
            let errors =
                (0..1 << structure.inequalities.len()).filter_map(|it| self.error(pattern, it));
            self.least[set] = errors.fold(self.least[set], f64::min);
            return;
        }
        let ([lower, upper], least) = (self.limits[col], structure.min_magnitude(col));
        let mut choices = vec![Some(0.0)];
        if room > 0 && !structure.excluded.contains(&col) {
            let held =
                [lower, -least, least, upper].into_iter().filter(|&it| it != 0.0 && it.is_finite());
            choices.extend(held.filter(|&it| self.allows(col, it)).map(Some).chain([None]));
        }
        for choice in choices {
            pattern.push(choice);
            self.extend(pattern, room - usize::from(choice != Some(0.0)));
            pattern.pop();
        }
    }

    fn allows(&self, col: usize, value: f64) -> bool {
        let ([lower, upper], structure) = (self.limits[col], self.problem.structure());
        let may_vanish = value == 0.0 && !structure.included.contains(&col);
        (lower * (1.0 + SLACK)..=upper * (1.0 + SLACK)).contains(&value)
            && (may_vanish || value.abs() >= structure.min_magnitude(col) * (1.0 - SLACK))
    }

    /// The error of a pattern's fit, if that meets every constraint. `binding` has a bit for each
    /// inequality that is an equality.
    fn error(&self, pattern: &[Option<f64>], binding: usize) -> Option<f64> {
        let (cols, structure) = (pattern.len(), self.problem.structure());
        let those = |bit: usize| {
            let all = structure.inequalities.iter().enumerate();
            all.filter(move |(at, _)| binding >> at & 1 == bit).map(|(_, row)| row)
        };
        // Each coefficient is the entries of its formula times the loose ones, plus the last entry.
        let formula = |col: usize| -> Vec<Quad> {
            let mut entries = vec![Quad::from(0.0); cols + 1];
            let (at, entry) = pattern[col].map_or((col, 1.0), |value| (cols, value));
            entries[at] = Quad::from(entry);
            entries
        };
        let mut formulas: Vec<Vec<Quad>> = (0..cols).map(formula).collect();
        let norm = |col: usize| dot(&self.columns[col], &self.columns[col]).0.sqrt();
        for row in structure.equalities.iter().chain(those(1)) {
            let (mut miss, mut size) = (vec![Quad::from(0.0); cols + 1], row.value.abs());
            miss[cols] = Quad::from(row.value);
            for (&weight, formula) in row.weights.iter().zip(&formulas) {
                subtract(&mut miss, Quad::from(weight), formula);
                size += (weight * formula[cols].0).abs();
            }
            let pivots = (0..cols).filter(|&col| miss[col].0.abs() > NOTHING);
            let Some(pivot) = pivots.min_by(|&a, &b| norm(a).total_cmp(&norm(b))) else {
                (miss[cols].0.abs() <= SLACK * size + NOTHING).then_some(())?;
                continue;
            };
            for formula in &mut formulas {
                let weight = formula[pivot] / miss[pivot];
                subtract(formula, weight, &miss);
                formula[pivot] = Quad::from(0.0);
            }
        }
        let combined = |at: usize, mut sum: Vec<Quad>| {
            let terms = formulas.iter().zip(&self.columns).filter(|(it, _)| it[at].0.abs() > 0.0);
            terms.for_each(|(formula, column)| subtract(&mut sum, formula[at], column));
            sum
        };
        let (mut factor, mut scales) =
            (Factor::new(combined(cols, self.response.clone())), vec![0.0; cols]);
        for at in (0..cols).filter(|&at| formulas[at][at].0 != 0.0) {
            // A column is as precise as the terms that it was formed from.
            let size: f64 = (0..cols).map(|col| formulas[col][at].0.abs() * norm(col)).sum();
            scales[at] = if size > 0.0 { -1.0 / size } else { 0.0 };
            let column = combined(at, vec![Quad::from(0.0); self.response.len()]);
            factor.push(at, &Vec::from_iter(column.iter().map(|&it| it * Quad::from(scales[at]))));
        }
        let (mut values, (error, fitted)) = (vec![Quad::from(0.0); cols + 1], factor.fit());
        values[cols] = Quad::from(1.0);
        fitted.into_iter().for_each(|(at, value)| values[at] = value * Quad::from(-scales[at]));
        // At a far limit, a dependent column would fit the residual with its own rounding.
        let held: f64 = (0..cols).map(|col| pattern[col].unwrap_or(0.0).abs() * norm(col)).sum();
        let error = error + 2.0 * f64::EPSILON * held * (2.0 * error).sqrt();
        let x = Vec::from_iter(formulas.iter().map(|formula| dot(formula, &values)));
        let is_met = those(0).all(|row| {
            let weights = Vec::from_iter(row.weights.iter().map(|&weight| Quad::from(weight)));
            dot(&weights, &x).0 <= row.value + SLACK * row.value.abs()
        });
        (is_met && (0..cols).all(|col| self.allows(col, x[col].0))).then_some(error)
    }
}
