//! The plot of a Cox model: how far apart it sets the rows' survival.

use l0solve::{Observation, Regression};

use crate::chart::{Axis, Chart, Series};
use crate::fit::HEIGHT;
use crate::page::{Page, WIDTH};

/// Writes the Kaplan–Meier curves of the rows in each third of the fitted hazard.
pub(crate) fn section(
    page: &mut Page,
    regression: &Regression,
    mut rows: Vec<(usize, Observation)>,
    time: &str,
) {
    rows.sort_by(|a, b| a.1.linear.total_cmp(&b.1.linear));
    // Rows of equal hazard stay together.
    let limits = [1, 2].map(|third| rows[(third * rows.len()).div_ceil(3).max(1) - 1].1.linear);
    let third = |row: &Observation| limits.iter().filter(|&&limit| row.linear > limit).count();
    let (events, survival) =
        (regression.events(), Axis::linear("share with no event yet").range(0.0, 1.0));
    let mut chart = Chart::new(Axis::linear(time), survival)
        .title("Kaplan–Meier curves by fitted hazard, in sample")
        .size(WIDTH, HEIGHT);
    for group in rows.chunk_by(|a, b| third(&a.1) == third(&b.1)) {
        let place = third(&group[0].1);
        let name =
            if group.len() == rows.len() { "all rows" } else { ["low", "middle", "high"][place] };
        let group = group.iter().map(|(row, it)| (it.observed, it.weight, events[*row]));
        chart = chart.series(Series::line(kaplan_meier(group.collect())).name(name).color(place));
    }
    page.heading("Survival");
    page.charts(&[chart]);
}

/// The corners of the curve, from each row's time, weight and event.
fn kaplan_meier(mut rows: Vec<(f64, f64, bool)>) -> Vec<(f64, f64)> {
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut at_risk, mut share) = (rows.iter().map(|row| row.1).sum::<f64>(), 1.0);
    let mut corners = vec![(rows[0].0.min(0.0), share)];
    for tied in rows.chunk_by(|a, b| a.0 == b.0) {
        corners.push((tied[0].0, share));
        share *= (1.0 - tied.iter().filter(|row| row.2).map(|row| row.1).sum::<f64>() / at_risk)
            .max(0.0);
        corners.push((tied[0].0, share));
        at_risk -= tied.iter().map(|row| row.1).sum::<f64>();
    }
    corners
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_censored_row_leaves_the_risk_set_but_does_not_lower_the_curve() {
        let rows = vec![(3.0, 1.0, true), (1.0, 1.0, true), (2.0, 1.0, false), (4.0, 1.0, false)];
        let after = super::kaplan_meier(rows).into_iter().step_by(2).map(|corner| corner.1);
        assert!(after.eq([1.0, 0.75, 0.75, 0.375, 0.375]));
    }
}
