//! The penalty form: local search, then the proof.

use crate::estimate::noise;
use crate::place::descent::Descent;
use crate::place::train::Train;
use crate::problem::model::slack;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;
use crate::prove::convex;
use crate::prove::proof::Proof;

/// At this price the model's best x is zero, as at any higher one, which could overflow.
const HIGHEST_PRICE: f64 = 4.0;

/// Solves at a price chosen from the `noise`, which is estimated if it is not given.
pub(crate) fn solve_by_default(mut train: Train, noise: Option<f64>, watch: &Watch) -> Answer {
    let (noise, price) = noise::calibrate(&mut train, noise, watch);
    Answer { noise: Some(noise), ..solve(train, price, watch) }
}

pub(crate) fn solve(mut train: Train, stated_price: f64, watch: &Watch) -> Answer {
    let (model, price) = (train.model, stated_price.min(HIGHEST_PRICE));
    let review = |train: &Train, bound: f64| {
        let unit = model.objective_unit();
        watch.publish(train.cost(price) * unit, bound * unit);
        slack(model, train.cost(price), watch.gap())
    };
    if convex::suits(&train, price) {
        return Answer { price: Some(stated_price), ..convex::solve(&mut train, watch) };
    }
    Descent::new(&train, price, watch).run(&mut train);
    if train.needs_wider_box() {
        return Answer { price: Some(stated_price), ..Answer::of(&train) };
    }
    Answer { price: Some(stated_price), ..Proof::new(&mut train, price, watch, &review).run() }
}
