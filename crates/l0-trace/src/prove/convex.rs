//! At price 0 the problem is convex, and a long trace needs no search.

use l0_core::proof::Floor;
use l0_core::tolerance;
use l0_search::fit::tangent_fall;

use super::answer::Answer;
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::region::Region;
use crate::problem::scaled::slack;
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
        is_settled =
            former - train.misfit() <= slack(train.model.energy, former, 0.0) && !watch.is_over();
        if is_settled || watch.is_over() {
            break;
        }
    }
    let region = train.region.closed_around(train.model, train.model.strongest(train.x()));
    let floor = tangent(train, &region).max(Floor::ZERO).within(region.chosen_box(train.model));
    Answer { floor, is_at_precision: is_settled, ..Answer::of(train) }
}

#[expect(clippy::disallowed_methods, reason = "by convexity f(z) ≥ f(x) − cᵀ(z − x) at any x")]
fn tangent(train: &Train, region: &Region) -> Floor {
    let (model, x) = (train.model, train.x());
    let heaviest = model.ridge + model.kernel_norm().powi(2);
    let fall = |col: usize| {
        let nearby = &x[model.around(col..col + 1, model.matrix.band())];
        let size = 1.0 + heaviest * nearby.iter().map(|value| value.abs()).sum::<f64>();
        let (limits, noise) = ([region.lower[col], region.upper[col]], tolerance::ROUNDING * size);
        tangent_fall(limits, model.ridge, x[col], train.correlation()[col], noise)
    };
    Floor::audited(train.misfit() - (0..x.len()).map(fall).sum::<f64>())
}
