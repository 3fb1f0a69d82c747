//! The summary's tables on the selected model: its estimates, and their stability.

use l0_request::regress::variable;
use l0solve::{Estimate, Regression, Stability, Subsets};

use crate::print::text::{number, table};

/// The most terms that are listed for their stability, beside the selected ones.
const MOST_OTHERS: usize = 10;

pub fn estimates(regression: &Regression, subsets: &Subsets) -> String {
    let has_errors = subsets.estimates.iter().any(|it| it.standard_error.is_some());
    let shown = |text: &str| if has_errors { text.into() } else { String::new() };
    let ratio = regression.family().ratio().unwrap_or_default().into();
    let header = vec![
        String::new(),
        "coefficient".into(),
        shown("std. error"),
        shown("2.5 %"),
        shown("97.5 %"),
        ratio,
    ];
    let row = |it: &Estimate| {
        let [lower, upper] = [0, 1].map(|end| it.interval.map(|ends| ends[end]));
        let numbers = [Some(it.coefficient), it.standard_error, lower, upper, it.ratio];
        let cells = numbers.map(|value| value.map(number).unwrap_or_default());
        Vec::from_iter([format!("  {}", variable(regression, it))].into_iter().chain(cells))
    };
    let mut text = table("<>>>>>", [header].into_iter().chain(subsets.estimates.iter().map(row)));
    if let Some(theta) = subsets.dispersion {
        text += &format!("The dispersion is {}.\n", number(theta));
    }
    text + &shown("Standard errors and intervals ignore the selection, and so are too narrow.\n")
}

pub fn stability(regression: &Regression, subsets: &Subsets, stability: &Stability) -> String {
    let (selected, percent) =
        (&subsets.selected_model().terms, |share: f64| format!("{:.0} %", 100.0 * share));
    let mut terms = Vec::from_iter(stability.terms.iter().copied().enumerate());
    terms.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut others = 0..MOST_OTHERS;
    terms
        .retain(|(term, share)| selected.contains(term) || *share > 0.0 && others.next().is_some());
    let rows = terms.into_iter().map(|(term, share)| {
        let mark = if selected.contains(&term) { "*" } else { " " };
        vec![format!("{mark} {}", regression.terms()[term].name), percent(share)]
    });
    let (count, same) = (stability.resamples, percent(stability.selected));
    format!(
        "\nOf {count} resamples, {same} select this model, and each term:\n{}",
        table("<>", rows)
    )
}
