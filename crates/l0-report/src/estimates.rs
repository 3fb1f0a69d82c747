//! The recommended model's coefficients, and how often resamples agree with it.

use l0solve::{Estimate, Regression, Stability, Subsets};

use crate::chart::{Axis, Chart, GREY, Series};
use crate::fit::HEIGHT;
use crate::page::{Column, Page, WIDTH};
use crate::text::{count, number, shorten};

/// The most terms whose stability is shown.
const MOST_TERMS: usize = 60;

pub(crate) fn section(page: &mut Page, regression: &Regression, subsets: &Subsets) {
    let has_errors = subsets.estimates.iter().any(|it| it.standard_error.is_some());
    let ratio = regression.family().ratio().map(|name| name[..1].to_uppercase() + &name[1..]);
    let headings = [
        Some("Coefficient"),
        has_errors.then_some("Standard error"),
        has_errors.then_some("95 % interval"),
        ratio.as_deref(),
        ratio.as_ref().filter(|_| has_errors).map(|_| "Its 95 % interval"),
    ];
    let span = |[lower, upper]: [f64; 2]| format!("{} to {}", number(lower), number(upper));
    let row = |it: &Estimate| {
        let name = it.variable.map_or("(intercept)", |column| &regression.names()[column]);
        let cells = [
            Some(number(it.coefficient)),
            it.standard_error.map(number),
            it.interval.map(span),
            it.ratio.map(number),
            it.interval.map(|ends| span(ends.map(f64::exp))),
        ];
        let cells = cells.into_iter().zip(headings).filter(|(_, heading)| heading.is_some());
        [name.into()].into_iter().chain(cells.map(|(cell, _)| cell.unwrap_or_default())).collect()
    };
    let columns = [Column::Words("Variable")]
        .into_iter()
        .chain(headings.into_iter().flatten().map(Column::Numbers));
    page.heading("Recommended model");
    page.table(&Vec::from_iter(columns), subsets.estimates.iter().map(row), None);
    if has_errors {
        page.paragraph(
            "Standard errors and intervals ignore the selection, and so are too narrow.",
        );
    }
    if let Some(stability) = &subsets.stability {
        self::stability(page, regression, &subsets.selected_model().terms, stability);
    }
}

fn stability(page: &mut Page, regression: &Regression, selected: &[usize], stability: &Stability) {
    let mut terms = Vec::from_iter(stability.terms.iter().map(|share| 100.0 * share).enumerate());
    terms.sort_by(|a, b| b.1.total_cmp(&a.1));
    terms.truncate(MOST_TERMS);
    let points = |is_selected: bool| {
        let own = (1..).zip(&terms).filter(move |(_, it)| selected.contains(&it.0) == is_selected);
        own.map(|(place, it)| (f64::from(place), it.1))
    };
    let axes = (
        Axis::integer("term, as numbered below"),
        Axis::linear("% of resamples").range(0.0, 100.0),
    );
    let chart = Chart::new(axes.0, axes.1)
        .size(WIDTH, HEIGHT)
        .series(Series::stems(points(true)).name("recommended").color(0))
        .series(Series::stems(points(false)).name("others").color(GREY));
    page.heading("Stability");
    page.paragraph(&format!(
        "The selection was repeated on {} resamples of the rows. {:.0} % of them selected exactly the recommended model.",
        count(stability.resamples),
        100.0 * stability.selected
    ));
    page.charts(&[chart]);
    let row = |(place, &(term, share)): (usize, &(usize, f64))| {
        let mark = if selected.contains(&term) { "yes" } else { "" };
        vec![
            place.to_string(),
            shorten(&regression.terms()[term].name, 100),
            format!("{share:.0} %"),
            mark.into(),
        ]
    };
    let columns = [
        Column::Numbers("Number"),
        Column::Words("Term"),
        Column::Numbers("Selected in"),
        Column::Words("Recommended"),
    ];
    page.table(&columns, (1..MOST_TERMS + 1).zip(&terms).map(row), None);
}
