//! At price 0 the problem is convex, and a long trace needs no search.

use l0_core::{kernels, tolerance};

use super::answer::Answer;
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::model::slack;
use crate::problem::region::Region;
use crate::problem::watch::Watch;

const MOST_REFITS: usize = 12;
const FEW_COLUMNS: usize = 64;

/// Short traces are left to the suffix search, whose bound is tighter.
pub(crate) fn suits(train: &Train, price: f64) -> bool {
    price == 0.0 && train.region.least == 0.0 && train.x().len() > FEW_COLUMNS
}

/// Fits a spike at every place, and bounds the least misfit in a box well outside that fit.
pub(crate) fn solve(train: &mut Train, watch: &Watch) -> Answer {
    let mut is_settled = false;
    for _ in 0..MOST_REFITS {
        let former = train.misfit();
        refit::every_column(train, watch);
        is_settled = former - train.misfit() <= slack(train.model, former, 0.0) && !watch.is_over();
        if is_settled || watch.is_over() {
            break;
        }
    }
    let region = train.region.closed_around(train.model, train.model.strongest(train.x()));
    let lower_bound = (train.misfit() - greatest_fall(train, &region)).max(0.0);
    Answer { lower_bound, is_at_precision: is_settled, chosen: Some(region), ..Answer::of(train) }
}

/// By convexity f(z) ≥ f(x) − cᵀ(z − x), so no z in the box lowers the misfit by more than this.
/// The rounding of each correlation c_i is charged against it.
fn greatest_fall(train: &Train, region: &Region) -> f64 {
    let (model, x) = (train.model, train.x());
    let heaviest = model.ridge + kernels::dot(model.matrix.taps(), model.matrix.taps());
    let fall = |col: usize| {
        let nearby = &x[model.around(col..col + 1, model.matrix.band())];
        let size = 1.0 + heaviest * nearby.iter().map(|value| value.abs()).sum::<f64>();
        let (pull, noise) = (train.correlation()[col], tolerance::ROUNDING * size);
        let up = (pull + noise) * (region.upper[col] - x[col]);
        up.max((pull - noise) * (region.lower[col] - x[col]))
    };
    (0..x.len()).map(fall).sum()
}
