//! The cardinality and error forms, through the penalty form.
//!
//! If f(x) + μ‖x‖₀ ≥ L for every x, then f(x) ≥ L − μK whenever ‖x‖₀ ≤ K, and ‖x‖₀ ≥ (L − ε)/μ
//! whenever f(x) ≤ ε. These bounds are tight when some price selects the optimum.

use super::claim::allowed_misfit;
use super::penalty;
use crate::place::descent::Descent;
use crate::place::frontier::Frontier;
use crate::place::train::Train;
use crate::problem::model::Model;
use crate::problem::model::slack;
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;
use crate::prove::convex;
use crate::prove::proof::Review;

/// A proof that finds a better train moves the frontier, and is then worth repeating.
const MOST_PROOFS: usize = 3;
/// Prices, in variances of the residual, at which proofs are quick. Each is harder than the last.
const RUNGS: [f64; 3] = [20.0, 10.0, LOWEST_RUNG];
const LOWEST_RUNG: f64 = 5.0;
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
    let mut known = Answer::default();
    for round in 0..MOST_PROOFS {
        let (mut price, mut train) = frontier.bracket(&is_over_budget);
        if best(&frontier).spikes() == budget {
            // A range of prices selects this point, and the proof is easiest near its top.
            let (highest, _) = frontier.bracket(&|spikes, _| spikes >= budget);
            (price, train) = (price.max(0.2 * price + 0.8 * highest), best(&frontier));
        }
        let is_selected = best(&frontier).spikes() == budget;
        if watch.wants_tight_bound && !(is_selected && is_in_reach(&train, price)) {
            break;
        }
        frontier.fill(&is_over_budget);

        if round == 0 && !watch.wants_tight_bound {
            let goal = (budget, best(&frontier).misfit());
            let implied = |price: f64, bound: f64| bound - price * budget as f64;
            let publish = |bound: f64| watch.publish(goal.1 * unit, bound * unit);
            climb(&mut frontier, &mut known, goal, price, watch, &implied, &publish);
        }
        let (misfit, spent) = (best(&frontier).misfit(), price * budget as f64);
        let review = |train: &Train, bound: f64| {
            let misfit = if train.spikes() <= budget { misfit.min(train.misfit()) } else { misfit };
            watch.publish(misfit * unit, known.lower_bound.max(bound - spent) * unit);
            let unreachable = (misfit + spent - train.cost(price)).max(0.0);
            (slack(model, misfit, watch.gap()) - unreachable)
                .max(slack(model, misfit, 0.0))
                .max(0.01 * unreachable)
        };
        let (proven, has_moved) = prove(&mut frontier, budget, train, price, watch, &review);
        raise(&mut known, proven.lower_bound - spent, proven);
        let misfit = best(&frontier).misfit();
        if !has_moved
            || misfit - known.lower_bound <= slack(model, misfit, watch.gap())
            || watch.stop().is_some()
        {
            break;
        }
    }
    finish(known, &best(&frontier))
}

/// The fewest spikes with a misfit of at most `most`.
pub(crate) fn error<'a>(start: Train<'a>, most: f64, watch: &'a Watch<'a>) -> Answer {
    let model = start.model;
    let mut frontier = Frontier::new(&start, watch);
    let most = allowed_misfit(model.energy, most);
    let is_feasible = |_: usize, misfit: f64| misfit <= most;
    let mut known = Answer { lower_bound: f64::from(model.energy > most), ..Answer::default() };
    for round in 0..MOST_PROOFS {
        let (price, train) = frontier.bracket(&is_feasible);
        frontier.fill(&is_feasible);
        let fewest = frontier.around(&is_feasible).1.map_or(f64::INFINITY, |count| count as f64);
        if fewest <= known.lower_bound {
            break;
        }

        // At price 0, a bound above `most` gives ∞: no x is feasible.
        let implied_at = |price: f64, bound: f64| {
            if bound > most { ((bound - most) / price).ceil() } else { 0.0 }
        };
        if watch.wants_tight_bound {
            if !is_in_reach(&train, price) || implied_at(price, train.cost(price)) < fewest {
                break;
            }
        } else if round == 0 && fewest.is_finite() {
            let (goal, publish) = ((fewest as usize, most), |bound| watch.publish(fewest, bound));
            climb(&mut frontier, &mut known, goal, price, watch, &implied_at, &publish);
        }
        let implied = |bound: f64| implied_at(price, bound);
        let review = |train: &Train, bound: f64| {
            watch.publish(fewest, known.lower_bound.max(implied(bound)));
            let (cost, least) = (train.cost(price), slack(model, train.cost(price), 0.0));
            let target = implied(cost).min((fewest * (1.0 - watch.gap())).ceil());
            if price > 0.0 {
                (cost - most - price * (target - 1.0) - least).max(least)
            } else {
                least
            }
        };
        let (proven, has_moved) =
            prove(&mut frontier, fewest as usize, train, price, watch, &review);
        let bound = implied(proven.lower_bound);
        if bound.is_finite() {
            raise(&mut known, bound, proven);
        } else if is_least_misfit(&proven, model, most) {
            raise(&mut known, bound, Answer { chosen: None, ..proven });
        } else {
            raise(&mut known, start.x().len() as f64, proven);
        }
        if !has_moved || known.lower_bound.is_infinite() || watch.stop().is_some() {
            break;
        }
    }
    let (nearest, fewest) = frontier.around(&is_feasible);
    finish(known, &frontier.train(fewest.or(nearest).unwrap_or(0)))
}

/// Whether the price is high enough above the noise for a quick proof.
fn is_in_reach(train: &Train, price: f64) -> bool {
    price * train.model.signal.len() as f64 > LOWEST_RUNG * 2.0 * train.misfit()
}

/// Keeps the `bound` that follows from a proof, with its box, if it is the highest so far.
fn raise(known: &mut Answer, bound: f64, proven: Answer) {
    if bound > known.lower_bound {
        let Answer { windows, chosen, .. } = proven;
        *known = Answer { lower_bound: bound, windows, chosen, ..Answer::default() };
    }
}

/// A bound says nothing of a train that has left the box that it was proven in.
fn finish(known: Answer, best: &Train) -> Answer {
    let holds = known.chosen.as_ref().is_none_or(|region| region.holds(best.x()));
    Answer { x: best.x().to_vec(), ..if holds { known } else { Answer::default() } }
}

/// Whether a proof at price 0 found the least misfit that the stated bounds allow. The misfit is
/// convex, so a minimum that a chosen box does not hold back is one without that box too.
fn is_least_misfit(proven: &Answer, model: &Model, most: f64) -> bool {
    let misfit = model.misfit(&proven.x, &model.residual(&proven.x));
    proven.chosen.as_ref().filter(|region| region.radius().is_some()).is_none_or(|region| {
        misfit - proven.lower_bound <= SETTLED * (misfit - most)
            && region.least == 0.0
            && !region.is_tight_for(model, &proven.x)
    })
}

/// Raises the `known` bound to what is `implied` by rough proofs at prices well above `price`, where the
/// proof that is tight for the `goal`, a number of spikes and a misfit, may be out of reach.
fn climb(
    frontier: &mut Frontier,
    known: &mut Answer,
    (spikes, misfit): (usize, f64),
    price: f64,
    watch: &Watch,
    implied: &dyn Fn(f64, f64) -> f64,
    publish: &dyn Fn(f64),
) {
    let variance = 2.0 * misfit / frontier.samples() as f64;
    for rung in RUNGS.map(|rung| rung * variance) {
        if rung <= 1.5 * price || watch.stop().is_some() {
            break;
        }
        let review = |train: &Train, bound: f64| {
            publish(known.lower_bound.max(implied(rung, bound)));
            let unreachable = misfit + rung * spikes as f64 - train.cost(rung);
            (0.25 * unreachable).max(slack(train.model, train.cost(rung), 1e-3))
        };
        let train = frontier.cheapest(rung);
        let (proven, _) = prove(frontier, spikes, train, rung, watch, &review);
        raise(known, implied(rung, proven.lower_bound), proven);
    }
}

/// Bounds the penalty form, in a box that also holds the best train of at most so many `spikes`.
/// Says whether that turned up a better train than the one given.
fn prove(
    frontier: &mut Frontier,
    spikes: usize,
    mut train: Train,
    price: f64,
    watch: &Watch,
    review: Review,
) -> (Answer, bool) {
    let former = train.cost(price);
    if price > 0.0 {
        Descent::new(&train, price, watch).run(&mut train);
    }
    let proven = if convex::suits(&train, price) {
        convex::solve(&mut train, watch)
    } else {
        let goal = frontier.train(frontier.around(&|count, _| count > spikes).0.unwrap_or(0));
        penalty::in_a_box(&mut train, goal.model.strongest(goal.x()), price, watch, review)
    };
    frontier.record(&train);
    (proven, train.cost(price) < former - slack(train.model, former, 0.0))
}
