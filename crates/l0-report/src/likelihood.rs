//! Plots of a fit of classes or counts.

use l0solve::{Family, Observation as Row};

use crate::chart::{Axis, Chart, GREY, Series};
use crate::fit::HEIGHT;
use crate::page::{Page, WIDTH};
use crate::text::significant;

/// The largest count whose frequency is drawn.
const MOST_COUNTS: usize = 60;

/// Writes the section on the fit.
pub(crate) fn section(
    page: &mut Page,
    (family, dispersion): (Family, Option<f64>),
    mut rows: Vec<Row>,
) {
    rows.sort_by(|a, b| a.linear.total_cmp(&b.linear));
    let own = if family == Family::Binomial { roc(&rows) } else { frequencies(&rows, dispersion) };
    page.heading("Fit and residuals");
    page.charts(&[calibration(&rows), own, residuals(&rows)]);
}

fn chart(title: &str, x: Axis, y: Axis) -> Chart {
    Chart::new(x, y).title(title).size(WIDTH / 2, HEIGHT)
}

fn total(rows: &[Row], value: impl Fn(&Row) -> f64) -> f64 {
    rows.iter().map(|row| row.weight * value(row)).sum()
}

/// The mean response against the mean prediction, in bins of equally many rows.
fn calibration(rows: &[Row]) -> Chart {
    let bins = (rows.len() / 30).clamp(3, 25);
    let means = |bin: &[Row]| {
        let weight = total(bin, |_| 1.0);
        (total(bin, |row| row.mean) / weight, total(bin, |row| row.observed) / weight)
    };
    let points = Vec::from_iter(rows.chunks(rows.len().div_ceil(bins)).map(means));
    let ends = [points[0].0, points[points.len() - 1].0].map(|fitted| (fitted, fitted));
    chart(
        "Calibration, in bins of rows",
        Axis::linear("mean fitted"),
        Axis::linear("mean observed"),
    )
    .series(Series::line(ends).color(GREY))
    .series(Series::markers(points).color(0).width(2.0))
}

fn roc(rows: &[Row]) -> Chart {
    let (ones, zeros) = (total(rows, |row| row.observed), total(rows, |row| 1.0 - row.observed));
    let (mut points, mut area) = (vec![(0.0, 0.0)], 0.0);
    for tied in rows.chunk_by(|a, b| a.linear == b.linear).rev() {
        let (x, y) = points[points.len() - 1];
        let across = total(tied, |row| 1.0 - row.observed) / zeros;
        let up = total(tied, |row| row.observed) / ones;
        area += across * (y + 0.5 * up);
        points.push((x + across, y + up));
    }
    let title = format!("ROC curve, with area {} in sample", significant(area, 3));
    chart(&title, Axis::linear("false positive rate"), Axis::linear("true positive rate"))
        .series(Series::line([(0.0, 0.0), (1.0, 1.0)]).color(GREY))
        .series(Series::line(points).color(0))
}

/// How often each count occurs, and how often the model expects it: too many zeros show here.
fn frequencies(rows: &[Row], dispersion: Option<f64>) -> Chart {
    let largest = rows.iter().map(|row| row.observed.round() as usize).max().unwrap_or(0);
    let counts = largest.min(MOST_COUNTS) + 1;
    let (mut observed, mut expected) = (vec![0.0; counts], vec![0.0; counts]);
    for row in rows {
        if let Some(sum) = observed.get_mut(row.observed.round() as usize) {
            *sum += row.weight;
        }
        let mean = row.mean;
        let mut chance = dispersion.map_or(-mean, |theta| -theta * (mean / theta).ln_1p()).exp();
        for (next, sum) in (1..).zip(&mut expected) {
            *sum += row.weight * chance;
            let spread =
                dispersion.map_or(1.0, |theta| (theta + f64::from(next - 1)) / (theta + mean));
            chance *= spread * mean / f64::from(next);
        }
    }
    let points = |values: Vec<f64>| (0..).map(f64::from).zip(values);
    chart("Frequency of each count", Axis::integer("count"), Axis::linear("rows"))
        .series(Series::stems(points(observed)).name("observed").color(0))
        .series(Series::line(points(expected)).name("expected").color(1))
}

fn residuals(rows: &[Row]) -> Chart {
    let point = |row: &Row| {
        let size = (row.weight * row.deviance).sqrt();
        (row.linear, size.copysign(row.observed - row.mean))
    };
    let ends = [rows[0].linear, rows[rows.len() - 1].linear].map(|linear| (linear, 0.0));
    chart("Deviance residuals", Axis::linear("linear predictor"), Axis::linear("residual"))
        .series(Series::markers(rows.iter().map(point)).color(0).width(1.2))
        .series(Series::line(ends).color(GREY))
}
