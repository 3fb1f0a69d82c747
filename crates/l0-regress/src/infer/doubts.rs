//! Signs that the selected model should not be taken at its word.

use crate::problem::family::Family;
use crate::problem::note::Note;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;

/// Counts are overdispersed if Pearson's statistic is above its degrees of freedom by this factor,
/// and by so many of its standard deviations.
const OVERDISPERSED: [f64; 2] = [1.25, 4.0];

/// A column rests on two rows if they hold this share of its sum of squares, among at least so many.
const TWO_ROWS: (f64, usize) = (0.9, 25);

pub(crate) fn doubts(regression: &Regression, model: &Model) -> impl Iterator<Item = Note> {
    let included = regression.included_terms();
    let chosen = model.terms.iter().filter(move |term| !included.contains(term));
    let thin = chosen.map(|&term| &regression.terms[term]).filter(|term| {
        let mut fitted = term.columns.iter().filter(|column| model.variables.contains(column));
        fitted.all(|&column| rests_on_two_rows(regression, column))
    });
    overdispersion(regression, model)
        .into_iter()
        .chain(thin.map(|it| Note::FewRowsInTerm { term: it.name.clone() }))
}

fn overdispersion(regression: &Regression, model: &Model) -> Option<Note> {
    let rows =
        (regression.family() == Family::Poisson).then(|| regression.observations(model, None))?;
    let freedom = regression.count(regression.weights()) - model.parameters as f64;
    // Weights that are no counts have an arbitrary scale.
    let scale =
        rows.iter().map(|(_, it)| it.weight).sum::<f64>() / (freedom + model.parameters as f64);
    let squares =
        rows.iter().map(|(_, it)| it.weight * (it.observed - it.mean).powi(2) / it.variance);
    let ratio = squares.sum::<f64>() / (scale * freedom);
    let least = OVERDISPERSED[0].max(1.0 + OVERDISPERSED[1] * (2.0 / freedom).sqrt());
    (freedom > 0.0 && ratio > least).then_some(Note::Overdispersion { ratio })
}

fn rests_on_two_rows(regression: &Regression, column: usize) -> bool {
    let values = regression.predictors().column(column).iter().enumerate();
    let rows = values.filter(|(row, _)| regression.weights().is_none_or(|all| all[*row] > 0.0));
    let count = |row: usize| regression.counts.as_ref().map_or(1.0, |all| all[row]);
    let rows = Vec::from_iter(rows.map(|(row, &value)| (value, count(row))));
    let mean =
        rows.iter().map(|(x, n)| x * n).sum::<f64>() / rows.iter().map(|it| it.1).sum::<f64>();
    let (mut total, mut largest) = (0.0, [0.0_f64; 2]);
    for (value, count) in &rows {
        let square = (value - mean).powi(2);
        total += count * square;
        largest = [largest[0].max(square), largest[1].max(square.min(largest[0]))];
    }
    rows.len() >= TWO_ROWS.1 && largest[0] + largest[1] > TWO_ROWS.0 * total
}
