//! Whether a criterion is likely to take noise for an effect.

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::note::Note;
use crate::problem::regression::Regression;
use crate::problem::subsets::Subsets;
use crate::search::scorer::log_choose;

/// A note if the selected model has candidates, and one of them and a tenth are expected to be noise.
pub(crate) fn warning(regression: &Regression, design: &Design, found: &Subsets) -> Option<Note> {
    let (blocks, n, criterion) = (&design.blocks, design.observations, found.criterion);
    let largest = found.models.iter().map(|model| model.parameters).max()? as f64;
    let chosen = found.selected_model().size - blocks.included - blocks.idle.len();
    let expected = expected_false_terms(regression, design, criterion, n, largest);
    let is_likely = chosen > 0 && expected >= (0.1 * chosen as f64).max(1.0);
    let (rows, candidates) = (design.rows, blocks.candidates());
    is_likely.then_some(Note::LikelyOverfit { criterion, rows, candidates })
}

/// How many of the candidates would be expected to pass the criterion if none had any effect.
/// `n` is the number of observations, and `largest` that of the coefficients in the largest model.
///
/// A term of q columns passes if its χ² on q degrees of freedom exceeds q times the price of a
/// coefficient. Least squares judges the gain by the noise that the model leaves, which is less
/// the more the model has been fitted to it.
fn expected_false_terms(
    regression: &Regression,
    design: &Design,
    criterion: Criterion,
    n: f64,
    largest: f64,
) -> f64 {
    let blocks = &design.blocks.list[design.blocks.included..];
    let (candidates, spare) = (blocks.len() as f64, (n - largest).max(0.0));
    let slots = (largest - design.included as f64).clamp(1.0, candidates.max(1.0));
    let price = match criterion {
        Criterion::CrossValidation { .. } => return 0.0,
        Criterion::Bic => n.ln(),
        // The mean price of the steps up to the largest model. It falls again past half of the
        // candidates, which matters only if such models use up most of the rows.
        Criterion::Ebic => {
            let slots = if 2.0 * largest > n { slots } else { slots.min(candidates.sqrt()) };
            n.ln() + 2.0 * log_choose(candidates, slots) / slots
        }
        Criterion::Aic | Criterion::Cp => 2.0,
        Criterion::Aicc => 2.0 * (n / spare.max(1.0)).powi(2),
        Criterion::AdjustedR2 => 1.0,
    };
    let price = match regression.family().is_least_squares() {
        true => spare * (price / n).exp_m1(),
        false => price * spare / n,
    };
    let chance = |width: usize| {
        // The cube root of χ²/q is close to normal (Wilson and Hilferty).
        let variance = 2.0 / (9.0 * width as f64);
        0.5 * libm::erfc((price.cbrt() - 1.0 + variance) / (2.0 * variance).sqrt())
    };
    blocks.iter().map(|block| chance(block.variables.len())).sum()
}
