//! At price 0 the problem is convex, and a long trace needs no windows.

use l0_core::{kernels, tolerance};

use super::answer::Answer;
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::model::slack;
use crate::problem::watch::Watch;

const MOST_REFITS: usize = 12;
const FEW_COLUMNS: usize = 64;

/// Short traces are left to the windows, whose bounds are tighter.
pub(crate) fn suits(train: &Train, price: f64) -> bool {
    price == 0.0 && train.x().len() > FEW_COLUMNS
}

/// Fits a spike at every place, and bounds the least misfit in the box.
pub(crate) fn solve(train: &mut Train, watch: &Watch) -> Answer {
    let (mut lower_bound, mut is_settled) = (0.0f64, false);
    for _ in 0..MOST_REFITS {
        let former = train.misfit();
        refit::every_column(train, watch);
        lower_bound = lower_bound.max(train.misfit() - greatest_fall(train));
        if watch.is_over() || train.needs_wider_box() {
            break;
        }
        is_settled = former - train.misfit() <= slack(train.model, former, 0.0);
        if is_settled {
            break;
        }
    }
    Answer { lower_bound, is_at_precision: is_settled, ..Answer::of(train) }
}

/// By convexity f(z) ≥ f(x) − cᵀ(z − x), so no z in the box lowers the misfit by more than this.
/// The rounding of each correlation c_i is charged against it.
fn greatest_fall(train: &Train) -> f64 {
    let (model, x) = (train.model, train.x());
    let heaviest = model.ridge + kernels::dot(model.matrix.taps(), model.matrix.taps());
    let fall = |col: usize| {
        let nearby = &x[model.around(col..col + 1, model.matrix.band())];
        let size = 1.0 + heaviest * nearby.iter().map(|value| value.abs()).sum::<f64>();
        let (pull, noise) = (train.correlation()[col], tolerance::ROUNDING * size);
        let up = (pull + noise) * (train.region.upper[col] - x[col]);
        up.max((pull - noise) * (train.region.lower[col] - x[col]))
    };
    (0..x.len()).map(fall).sum()
}
