//! The penalty form: local search, then the proof. Unless a ridge stands in for it, that is
//! first made in a box, and then perhaps with none.

use l0_core::proof::Floor;

use crate::place::descent::Descent;
use crate::place::train::Train;
use crate::problem::scaled::slack;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;
use crate::prove::convex;
use crate::prove::proof::{Proof, Review};
use crate::prove::rows::ridge_outdoes;

/// At this price the model's best x is zero, as at any higher one, which could overflow.
const HIGHEST_PRICE: f64 = 4.0;
/// The proof with no box may take this share of the steps of that with one, and so many more.
const SHARE_WITHOUT_BOX: u64 = 4;
const STEPS_WITHOUT_BOX: u64 = 300_000;

/// `floor` is a bound that is already known.
pub(crate) fn solve(mut train: Train, stated_price: f64, floor: Floor, watch: &Watch) -> Answer {
    let (model, price) = (train.model, stated_price.min(HIGHEST_PRICE));
    let review = |train: &Train, bound: Floor| {
        let unit = model.objective_unit();
        watch.publish(train.cost(price) * unit, bound.max(floor).value() * unit);
        let allowed = slack(model.energy, train.cost(price), watch.gap());
        if train.cost(price) - floor.value() <= allowed { f64::INFINITY } else { allowed }
    };
    if convex::suits(&train, price) {
        return convex::solve(&mut train, watch);
    }
    // The spikes come first, and are the same however the proof then fares.
    let descent = Descent::new(&train, price, watch);
    if watch.is_hasty { descent.hasty() } else { descent }.run(&mut train);
    loop {
        let boxed = prove(&mut train, 0.0, price, watch, &review);
        let closes = |train: &Train, answer: &Answer| {
            train.cost(price) - answer.floor.value() <= slack(model.energy, train.cost(price), 0.0)
        };
        if boxed.floor.chosen_box().is_none() || !closes(&train, &boxed) || watch.stop().is_some() {
            return boxed;
        }
        let (region, steps) = (train.region, STEPS_WITHOUT_BOX + boxed.steps / SHARE_WITHOUT_BOX);
        let former = train.cost(price);
        let open = Proof::new(&mut train, region, price, watch).attempt(steps);
        if closes(&train, &open) {
            return open;
        } else if train.cost(price) >= former - slack(model.energy, former, 0.0) {
            return boxed;
        }
    }
}

/// Proves the train, or a better one. If that takes a box, it is well outside the train, and well
/// outside a spike whose wavelet has the norm `beside`.
pub(crate) fn prove(
    train: &mut Train,
    beside: f64,
    price: f64,
    watch: &Watch,
    review: Review,
) -> Answer {
    let model = train.model;
    let strongest = |train: &Train| model.strongest(train.x()).max(beside);
    // The proof in a wider box than the current one.
    let mut wider: Option<Answer> = None;
    loop {
        Descent::new(train, price, watch).challenge_strongest(train);
        let region = train.region.closed_around(model, strongest(train));
        if !train.region.may_close || ridge_outdoes(train, &region, price, watch) {
            let stated = train.region;
            return Proof::new(train, stated, price, watch).run(review);
        }
        let is_loose = |train: &Train| region.is_loose_for(model, strongest(train));
        let until_loose = |train: &Train, bound: Floor| {
            let allowed = review(train, bound);
            if is_loose(train) { f64::INFINITY } else { allowed }
        };
        let mut answer = Proof::new(train, &region, price, watch).run(&until_loose);
        let may_go_on = watch.stop().is_none() && watch.budget.left() > 0;
        if !region.holds(train.x()) || may_go_on && region.is_tight_for(model, train.x()) {
            wider = None;
            continue;
        }
        if let Some(wider) = wider.filter(|wider| wider.floor.value() > answer.floor.value()) {
            answer = Answer { x: answer.x, ..wider };
        }
        let is_open = train.cost(price) - answer.floor.value() > review(train, answer.floor);
        if !(may_go_on && is_open && is_loose(train)) {
            return answer;
        }
        wider = Some(answer);
    }
}
