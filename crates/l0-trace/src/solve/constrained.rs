//! The cardinality and error forms, through the penalty form.
//!
//! If f(x) + μ‖x‖₀ ≥ L for every x, then f(x) ≥ L − μK whenever ‖x‖₀ ≤ K, and ‖x‖₀ ≥ (L − ε)/μ
//! whenever f(x) ≤ ε. These bounds are tight when some price selects the optimum.

use l0_core::tolerance;

use crate::place::descent::Descent;
use crate::place::frontier::Frontier;
use crate::place::train::Train;
use crate::problem::model::Model;
use crate::problem::model::slack;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;
use crate::prove::convex;
use crate::prove::proof::Proof;

/// A proof that finds a better train moves the frontier, and is then worth repeating.
const MOST_PROOFS: usize = 3;
/// Prices, in variances of the residual, at which proofs are quick. Each is harder than the last.
const RUNGS: [f64; 3] = [20.0, 10.0, 5.0];
/// A fit is the least possible when what its bound leaves open is this share of its excess error.
const SETTLED: f64 = 1e-4;

/// The least misfit with at most `budget` spikes.
pub(crate) fn cardinality<'a>(start: Train<'a>, budget: usize, watch: &'a Watch<'a>) -> Answer {
    let (model, unit) = (start.model, start.model.objective_unit());
    let mut frontier = Frontier::new(&start, watch);
    if budget == 0 {
        return Answer { lower_bound: model.energy, ..Answer::of(&frontier.train(0)) };
    }
    let is_over_budget = |spikes: usize, _: f64| spikes > budget;
    let best =
        |frontier: &Frontier<'a>| frontier.train(frontier.around(&is_over_budget).0.unwrap_or(0));
    let (mut lower_bound, mut windows) = (0.0f64, 0);
    for round in 0..MOST_PROOFS {
        let (mut price, mut train) = frontier.bracket(&is_over_budget);
        if best(&frontier).spikes() == budget {
            // A range of prices selects this point, and the proof is easiest near its top.
            let (highest, _) = frontier.bracket(&|spikes, _| spikes >= budget);
            (price, train) = (price.max(0.2 * price + 0.8 * highest), best(&frontier));
        }
        frontier.fill(&is_over_budget);
        if train.needs_wider_box() {
            return Answer::of(&if watch.is_over() { best(&frontier) } else { train });
        }

        if round == 0 {
            let goal = (budget, best(&frontier).misfit());
            let implied = |price: f64, bound: f64| bound - price * budget as f64;
            let publish = |bound: f64| watch.publish(goal.1 * unit, bound * unit);
            lower_bound = climb(&mut frontier, goal, price, watch, &implied, &publish);
        }
        let (misfit, spent) = (best(&frontier).misfit(), price * budget as f64);
        let review = |train: &Train, bound: f64| {
            let misfit = if train.spikes() <= budget { misfit.min(train.misfit()) } else { misfit };
            watch.publish(misfit * unit, lower_bound.max(bound - spent) * unit);
            let unreachable = (misfit + spent - train.cost(price)).max(0.0);
            (slack(model, misfit, watch.gap()) - unreachable)
                .max(slack(model, misfit, 0.0))
                .max(0.01 * unreachable)
        };
        let (proven, has_moved) = prove(&mut frontier, train, price, watch, &review);
        (lower_bound, windows) = (lower_bound.max(proven.lower_bound - spent), proven.windows);
        let misfit = best(&frontier).misfit();
        if !has_moved
            || misfit - lower_bound <= slack(model, misfit, watch.gap())
            || watch.stop().is_some()
        {
            break;
        }
    }
    Answer { lower_bound, windows, ..Answer::of(&best(&frontier)) }
}

/// The maximum error, with room for rounding: an exact fit must be able to meet 0.
pub(crate) fn allowed_misfit(model: &Model, most: f64) -> f64 {
    let scale = (2.0 * model.energy).max(f64::MIN_POSITIVE);
    most.max(scale * tolerance::feasible_error((most / scale).min(1.0), 1.0))
}

/// The fewest spikes with a misfit of at most `most`.
pub(crate) fn error<'a>(start: Train<'a>, most: f64, watch: &'a Watch<'a>) -> Answer {
    let model = start.model;
    let mut frontier = Frontier::new(&start, watch);
    let most = allowed_misfit(model, most);
    let is_feasible = |_: usize, misfit: f64| misfit <= most;
    let (mut lower_bound, mut windows) = (f64::from(model.energy > most), 0);
    for round in 0..MOST_PROOFS {
        let (price, train) = frontier.bracket(&is_feasible);
        frontier.fill(&is_feasible);
        let fewest = frontier.around(&is_feasible).1.map_or(f64::INFINITY, |count| count as f64);
        if fewest <= lower_bound {
            break;
        }
        if train.needs_wider_box() && !watch.is_over() {
            return Answer::of(&train);
        }

        // At price 0, a bound above `most` gives ∞: no x is feasible.
        let implied_at = |price: f64, bound: f64| {
            if bound > most { ((bound - most) / price).ceil() } else { 0.0 }
        };
        if round == 0 && fewest.is_finite() {
            let (goal, publish) = ((fewest as usize, most), |bound| watch.publish(fewest, bound));
            lower_bound =
                climb(&mut frontier, goal, price, watch, &implied_at, &publish).max(lower_bound);
        }
        let implied = |bound: f64| implied_at(price, bound);
        let review = |train: &Train, bound: f64| {
            watch.publish(fewest, lower_bound.max(implied(bound)));
            let (cost, least) = (train.cost(price), slack(model, train.cost(price), 0.0));
            let target = implied(cost).min((fewest * (1.0 - watch.gap())).ceil());
            if price > 0.0 {
                (cost - most - price * (target - 1.0) - least).max(least)
            } else {
                least
            }
        };
        let (proven, has_moved) = prove(&mut frontier, train, price, watch, &review);
        let mut bound = implied(proven.lower_bound);
        if bound.is_infinite()
            && start.region.is_chosen()
            && !is_least_misfit(&proven, &start, most)
        {
            bound = start.x().len() as f64;
        }
        (lower_bound, windows) = (lower_bound.max(bound), proven.windows);
        if !has_moved || lower_bound.is_infinite() || watch.stop().is_some() {
            break;
        }
    }
    let (nearest, fewest) = frontier.around(&is_feasible);
    Answer { lower_bound, windows, ..Answer::of(&frontier.train(fewest.or(nearest).unwrap_or(0))) }
}

/// Whether a proof at price 0 found the least misfit that the stated bounds allow. The misfit is
/// convex, so a minimum that a chosen box does not hold back is one without that box too.
fn is_least_misfit(proven: &Answer, Train { model, region, .. }: &Train, most: f64) -> bool {
    let misfit = model.misfit(&proven.x, &model.residual(&proven.x));
    misfit - proven.lower_bound <= SETTLED * (misfit - most) && !region.is_touched_by(&proven.x)
}

/// The best bound that is `implied` by rough proofs at prices well above `price`, where the
/// proof that is tight for the `goal`, a number of spikes and a misfit, may be out of reach.
fn climb(
    frontier: &mut Frontier,
    (spikes, misfit): (usize, f64),
    price: f64,
    watch: &Watch,
    implied: &dyn Fn(f64, f64) -> f64,
    publish: &dyn Fn(f64),
) -> f64 {
    let variance = 2.0 * misfit / frontier.samples() as f64;
    let mut best = 0.0f64;
    for rung in RUNGS.map(|rung| rung * variance) {
        if rung <= 1.5 * price || watch.stop().is_some() {
            break;
        }
        let review = |train: &Train, bound: f64| {
            publish(best.max(implied(rung, bound)));
            let unreachable = misfit + rung * spikes as f64 - train.cost(rung);
            (0.25 * unreachable).max(slack(train.model, train.cost(rung), 1e-3))
        };
        let train = frontier.cheapest(rung);
        best = best.max(implied(rung, prove(frontier, train, rung, watch, &review).0.lower_bound));
    }
    best
}

/// Bounds the penalty form, and says whether that turned up a better train than the one given.
fn prove(
    frontier: &mut Frontier,
    mut train: Train,
    price: f64,
    watch: &Watch,
    review: &dyn Fn(&Train, f64) -> f64,
) -> (Answer, bool) {
    let former = train.cost(price);
    if price > 0.0 {
        Descent::new(&train, price, watch).run(&mut train);
    }
    let proven = if convex::suits(&train, price) {
        convex::solve(&mut train, watch)
    } else {
        Proof::new(&mut train, price, watch, review).run()
    };
    frontier.record(&train);
    (proven, train.cost(price) < former - slack(train.model, former, 0.0))
}
