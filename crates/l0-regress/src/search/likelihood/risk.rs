//! Cox's partial likelihood with Efron's ties, in the terms that Newton's method has for any family.
//!
//! Rows are taken from the latest time back, so that each risk set is the one before it and a few
//! rows more. A row's *contrast* is its value less the running mean of the rows before it, weighted
//! by their risks. The Hessian is a weighted sum of squares of contrasts, as in Welford's update of a
//! variance, and the gradient a sum of contrasts. So a column's contrasts stand in for the column.
//!
//! Rows of one time that end in the event are a *tie*. All but its first row have their contrasts
//! within it, and the first has that of the whole tie with the rows before it.

use std::ops::Range;
use std::sync::Arc;

use l0_core::lanes::Lanes;

use crate::problem::regression::Regression;

/// Ratios of risks are capped at the exponential of this, so that none vanishes or overflows.
const FURTHEST: f64 = 600.0;

/// A censored row, or a tie.
struct Group {
    rows: Range<usize>,
    /// The mean weight of its events; 0 if it is censored.
    weight: f64,
}

/// The risks at one linear predictor, as shares, which no scale can overflow.
#[derive(Clone)]
pub(crate) struct Risks {
    groups: Arc<[Group]>,
    /// For each group, its share of the risk up to and with it, and the rest of that.
    shares: Vec<[f64; 2]>,
    /// For each row, its share of its group's risk, and of that of the group's rows up to it.
    within: Vec<[f64; 2]>,
}

/// What a pass back over the risk sets finds.
pub(super) struct Totals {
    /// The squared martingale residuals, and how many groups have no say in the contrasts.
    pub rss: f64,
    pub aside: f64,
}

/// The rows of positive weight, the latest first. Among equal times the events come last.
pub(crate) fn order(regression: &Regression, weights: Option<&[f64]>) -> Vec<usize> {
    let (times, events) = (regression.response(), regression.events());
    let mut rows =
        Vec::from_iter((0..times.len()).filter(|&row| weights.is_none_or(|it| it[row] > 0.0)));
    rows.sort_by(|&a, &b| {
        (times[b] + 0.0).total_cmp(&(times[a] + 0.0)).then(events[a].cmp(&events[b]))
    });
    rows
}

/// Efron's share of a tie that is still at risk at each of its events.
fn fractions(group: &Group) -> impl Iterator<Item = f64> {
    let count = if group.weight > 0.0 { group.rows.len() } else { 0 };
    let step = (group.rows.len() as f64).recip();
    (1..count as u32 + 1).map(move |left| f64::from(left) * step)
}

impl Risks {
    /// For the rows in this [`order`], whose `weights` are in that order too.
    pub fn new(regression: &Regression, order: &[usize], weights: &[f64]) -> Self {
        let (times, events, mut first) = (regression.response(), regression.events(), 0);
        let ties = order.chunk_by(|&a, &b| events[a] && events[b] && times[a] == times[b]);
        let groups = Arc::<[Group]>::from_iter(ties.map(|tie| {
            let rows = first..first + tie.len();
            first = rows.end;
            let mean = weights[rows.clone()].iter().sum::<f64>() / tie.len() as f64;
            Group { rows, weight: if events[tie[0]] { mean } else { 0.0 } }
        }));
        Self { shares: vec![[1.0, 0.0]; groups.len()], within: vec![[1.0; 2]; order.len()], groups }
    }

    /// −2 times the log partial likelihood if each tie were alone at risk. Deviances here are above it.
    pub fn saturated(&self) -> f64 {
        let of = |group: &Group| {
            let total = group.weight * group.rows.len() as f64;
            fractions(group).map(|fraction| group.weight * (total * fraction).ln()).sum::<f64>()
        };
        2.0 * self.groups.iter().map(of).sum::<f64>()
    }

    /// Moves to these linear predictors, and returns the deviance. A group is left out if it is
    /// marked at 0 in `aside`, and the rows before it are if it is marked at 1. Either lowers it.
    pub fn set(&mut self, linear: &[f64], weights: &[f64], aside: Option<&[[bool; 2]]>) -> f64 {
        // The risk so far is `carried`·exp(`top`).
        let (mut carried, mut top, mut loss) = (0.0, f64::NEG_INFINITY, 0.0);
        for (at, group) in self.groups.iter().enumerate() {
            let (rows, [is_out, is_cut]) =
                (group.rows.clone(), aside.map_or([false; 2], |it| it[at]));
            let (mut own, mut peak) = (weights[rows.start], linear[rows.start]);
            if rows.len() > 1 {
                (own, peak) = (0.0, linear[rows.clone()].iter().copied().fold(peak, f64::max));
                for row in rows.clone() {
                    let risk = weights[row] * (linear[row] - peak).max(-FURTHEST).exp();
                    own += risk;
                    self.within[row] = [risk, risk / own];
                    loss += weights[row] * (peak - linear[row]);
                }
                self.within[rows.clone()].iter_mut().for_each(|it| it[0] /= own);
                let total = group.weight * rows.len() as f64;
                loss += total * (own / total).ln();
            }
            if is_cut {
                (carried, top) = (0.0, f64::NEG_INFINITY);
            }
            if is_out {
                self.shares[at] = [0.0, f64::from(u8::from(!is_cut))];
                continue;
            }
            let ratio = (-(peak - top).abs()).max(-FURTHEST).exp();
            if peak > top {
                (carried, top) = (carried * ratio, peak)
            } else {
                own *= ratio
            }
            loss += fractions(group)
                .map(|it| group.weight * (carried / (it * own)).ln_1p())
                .sum::<f64>();
            self.shares[at] = [own, carried].map(|risk| risk / (own + carried));
            carried += own;
        }
        2.0 * loss.max(0.0)
    }

    /// Sets half the deviance's `slopes` and `curvatures` in the contrasts. Marks in `negligible`, as
    /// [`set`](Self::set) takes them, what is expected to have fewer events than `least`.
    pub(super) fn differentiate(
        &self,
        weights: &[f64],
        [slopes, curvatures]: [&mut [f64]; 2],
        (least, negligible): (f64, &mut Vec<[bool; 2]>),
    ) -> Totals {
        // The events that the rows up to a group are expected to have at earlier times.
        let (mut expected, mut totals) = (0.0, Totals { rss: 0.0, aside: 0.0 });
        negligible.resize(self.groups.len(), [false; 2]);
        for (at, (group, &[share, rest])) in self.groups.iter().zip(&self.shares).enumerate().rev()
        {
            let (mut own, mut before) = (share * expected, rest * expected);
            let (mut slope, mut curvature) = (0.0, share * rest * expected);
            for fraction in fractions(group) {
                let [inside, outside] =
                    [fraction * share, rest].map(|it| it / (fraction * share + rest));
                (own, before) = (own + group.weight * inside, before + group.weight * outside);
                slope -= group.weight * outside;
                curvature += group.weight * inside * outside;
            }
            let mut weight = 0.0;
            for row in group.rows.clone() {
                let [part, running] = self.within[row];
                weight += weights[row];
                (slopes[row], curvatures[row]) =
                    (running * weight - weights[row], own * part * (1.0 - running));
                let events = if group.weight > 0.0 { weights[row] } else { 0.0 };
                totals.rss += (events - own * part).powi(2) / weights[row];
            }
            (slopes[group.rows.start], curvatures[group.rows.start]) = (slope, curvature);
            negligible[at] =
                [own < least * weight && group.weight == 0.0, at > 0 && before < least * weight];
            totals.aside += f64::from(u8::from(at > 0 && curvature == 0.0));
            expected = before;
        }
        totals
    }

    /// The contrasts of a column.
    pub fn contrasts(&self, values: &[f64]) -> Lanes {
        let mut contrasts = Lanes::zeros(values.len());
        self.write_contrasts([values], &mut contrasts);
        contrasts
    }

    /// Writes those of several columns, one after another. Each running mean waits for its own last
    /// value, so several overlap.
    pub fn write_contrasts<const N: usize>(&self, columns: [&[f64]; N], contrasts: &mut [f64]) {
        let (height, mut running) = (self.within.len(), [0.0; N]);
        let mut parts = contrasts.chunks_mut(columns[0].len());
        let out = [(); N].map(|()| &mut parts.next().expect("each has its room")[..height]);
        let columns = columns.map(|it| &it[..height]);
        for (group, &[share, rest]) in self.groups.iter().zip(&self.shares) {
            let first = group.rows.start;
            let mut means = columns.map(|values| values[first]);
            for row in first + 1..group.rows.end {
                for at in 0..N {
                    let contrast = columns[at][row] - means[at];
                    out[at][row] = contrast;
                    means[at] += self.within[row][1] * contrast;
                }
            }
            for at in 0..N {
                let contrast = means[at] - running[at];
                out[at][first] = contrast;
                running[at] += share * contrast;
            }
            // A column that is constant from here on must have contrasts of exactly 0.
            if rest == 0.0 {
                running = means;
            }
        }
    }

    /// Calls `take` for each event with its weight, and with what a `step` of the linear predictors
    /// has in its risk set: the second, third and fourth central moments, and the most that any
    /// row's step is below their mean.
    #[inline(always)]
    pub(super) fn moments(&self, step: &[f64], mut take: impl FnMut(f64, [f64; 3], f64)) {
        let (mut before, mut lowest) = ([0.0; 4], f64::INFINITY);
        let mix = |a: [f64; 4], b: [f64; 4], share: f64| {
            std::array::from_fn(|k| a[k] + share * (b[k] - a[k]))
        };
        for (group, &[share, rest]) in self.groups.iter().zip(&self.shares) {
            lowest = if rest == 0.0 { f64::INFINITY } else { lowest };
            let mut own = [0.0; 4];
            for row in group.rows.clone().filter(|_| share > 0.0) {
                let s = step[row];
                own = mix(own, [s, s * s, s * s * s, s * s * s * s], self.within[row][1]);
                lowest = lowest.min(s);
            }
            for fraction in fractions(group) {
                let [a, b, c, d] = mix(before, own, fraction * share / (fraction * share + rest));
                let third = c - a * (3.0 * b - 2.0 * a * a);
                let fourth = d - a * (4.0 * c - a * (6.0 * b - 3.0 * a * a));
                take(group.weight, [(b - a * a).max(0.0), third, fourth.max(0.0)], a - lowest);
            }
            before = mix(before, own, share);
        }
    }
}

/// That of the regression's own rows: see [`Risks::saturated`].
pub(crate) fn saturated(regression: &Regression) -> f64 {
    AtRisk::new(regression, regression.weights(), &vec![0.0; regression.response().len()])
        .risks
        .saturated()
}

/// The rows of positive weight with their risks at one linear predictor, for use outside a search.
pub(crate) struct AtRisk {
    pub order: Vec<usize>,
    pub risks: Risks,
    /// Above that of the [saturated](Risks::saturated) model.
    pub deviance: f64,
    /// Of the contrasts, in that order.
    pub curvatures: Vec<f64>,
}

impl AtRisk {
    pub fn new(regression: &Regression, weights: Option<&[f64]>, linear: &[f64]) -> Self {
        let order = order(regression, weights);
        let weights = Vec::from_iter(order.iter().map(|&row| weights.map_or(1.0, |it| it[row])));
        let mut risks = Risks::new(regression, &order, &weights);
        let deviance =
            risks.set(&Vec::from_iter(order.iter().map(|&row| linear[row])), &weights, None);
        let (mut slopes, mut curvatures) = (weights.clone(), weights.clone());
        risks.differentiate(&weights, [&mut slopes, &mut curvatures], (0.0, &mut Vec::new()));
        Self { order, risks, deviance, curvatures }
    }
}
