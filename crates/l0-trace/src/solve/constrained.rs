//! The cardinality and error forms, through the penalty form.
//!
//! If f(x) + μ‖x‖₀ ≥ L for every x, then f(x) ≥ L − μK whenever ‖x‖₀ ≤ K, and ‖x‖₀ ≥ (L − ε)/μ
//! whenever f(x) ≤ ε. These bounds are tight when some price selects the optimum.

use l0_core::proof::Floor;

use super::conclusion::{allowed_misfit, at_least_one, floor_of_spikes, spikes_needed};
use super::penalty;
use crate::place::descent::Descent;
use crate::place::frontier::Frontier;
use crate::place::train::Train;
use crate::problem::region::LEAST_ROOM;
use crate::problem::scaled::{Scaled, slack};
use crate::problem::watch::Watch;
use crate::prove::answer::Answer;
use crate::prove::convex;
use crate::prove::proof::Review;

/// A proof that finds a better train moves the frontier, and is then worth repeating.
const MOST_PROOFS: usize = 3;
/// Prices, in variances of the residual, at which proofs are quick. Each is harder than the last.
const EASY_PRICES: [f64; 3] = [20.0, 10.0, LOWEST_EASY_PRICE];
const LOWEST_EASY_PRICE: f64 = 5.0;
/// They are tried while they are so many times the price that selects the optimum.
const WELL_ABOVE: f64 = 1.5;
/// Of a range of prices that select the same spikes, the proof takes the one this far up.
const NEAR_TOP: f64 = 0.8;
/// A proof may leave these shares of the gap that its price cannot close: the last one, and those
/// at easy prices, which may also leave a relative gap.
const FINE: f64 = 0.01;
const ROUGH: f64 = 0.25;
const ROUGH_GAP: f64 = 1e-3;
/// A fit is the least possible when what its bound leaves open is this share of its excess error.
const SETTLED: f64 = 1e-4;

/// The least misfit with at most `budget` spikes.
pub(crate) fn cardinality<'a>(start: Train<'a>, budget: usize, watch: &'a Watch<'a>) -> Answer {
    let (model, unit) = (start.model, start.model.objective_unit());
    let mut frontier = Frontier::new(&start, watch);
    if budget == 0 {
        #[expect(clippy::disallowed_methods, reason = "x = 0 is the only x")]
        return Answer { floor: Floor::audited(model.energy), ..Answer::of(&frontier.train(0)) };
    }
    let is_over_budget = |spikes: usize, _: f64| spikes > budget;
    let best =
        |frontier: &Frontier<'a>| frontier.train(frontier.around(&is_over_budget).0.unwrap_or(0));
    let mut known = Answer { floor: Floor::ZERO, ..Answer::default() };
    for round in 0..MOST_PROOFS {
        let (mut price, mut train) = frontier.bracket(&is_over_budget);
        if best(&frontier).spikes() == budget {
            // A range of prices selects this point, and the proof is easiest near its top.
            let (highest, _) = frontier.bracket(&|spikes, _| spikes >= budget);
            (price, train) = (price.max(price + NEAR_TOP * (highest - price)), best(&frontier));
        }
        let is_selected = best(&frontier).spikes() == budget;
        if watch.wants_tight_bound && !(is_selected && is_in_reach(&train, price)) {
            break;
        }
        frontier.fill(&is_over_budget);

        if round == 0 && !watch.wants_tight_bound {
            let goal = (budget, best(&frontier).misfit());
            let implied = |price: f64, bound: Floor| bound.plus(-price * budget as f64);
            let publish = |bound: f64| watch.publish(goal.1 * unit, bound * unit);
            bound_roughly(&mut frontier, &mut known, goal, price, watch, &implied, &publish);
        }
        let (misfit, spent) = (best(&frontier).misfit(), price * budget as f64);
        let review = |train: &Train, bound: Floor| {
            let misfit = if train.spikes() <= budget { misfit.min(train.misfit()) } else { misfit };
            watch.publish(misfit * unit, known.floor.max(bound.plus(-spent)).value() * unit);
            let unreachable = (misfit + spent - train.cost(price)).max(0.0);
            (slack(model.energy, misfit, watch.gap()) - unreachable)
                .max(slack(model.energy, misfit, 0.0))
                .max(FINE * unreachable)
        };
        let (proven, has_moved) = prove(&mut frontier, budget, train, price, watch, &review);
        raise(&mut known, proven.floor.plus(-spent), &proven);
        let misfit = best(&frontier).misfit();
        if !has_moved
            || misfit - known.floor.value() <= slack(model.energy, misfit, watch.gap())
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
    let mut known = Answer { floor: at_least_one(model.energy, most), ..Answer::default() };
    for round in 0..MOST_PROOFS {
        let (price, train) = frontier.bracket(&is_feasible);
        frontier.fill(&is_feasible);
        let fewest = frontier.around(&is_feasible).1.map_or(f64::INFINITY, |count| count as f64);
        if fewest <= known.floor.value() {
            break;
        }

        let implied = |price: f64, bound: Floor| floor_of_spikes(bound, price, most);
        if watch.wants_tight_bound {
            if !is_in_reach(&train, price) || spikes_needed(train.cost(price), price, most) < fewest
            {
                break;
            }
        } else if round == 0 && fewest.is_finite() {
            let (goal, publish) = ((fewest as usize, most), |bound| watch.publish(fewest, bound));
            bound_roughly(&mut frontier, &mut known, goal, price, watch, &implied, &publish);
        }
        let review = |train: &Train, bound: Floor| {
            watch.publish(fewest, known.floor.max(implied(price, bound)).value());
            let (cost, least) = (train.cost(price), slack(model.energy, train.cost(price), 0.0));
            let target =
                spikes_needed(cost, price, most).min((fewest * (1.0 - watch.gap())).ceil());
            if price > 0.0 {
                (cost - most - price * (target - 1.0) - least).max(least)
            } else {
                least
            }
        };
        let (proven, has_moved) =
            prove(&mut frontier, fewest as usize, train, price, watch, &review);
        let bound = match implied(price, proven.floor) {
            bound if bound.value().is_finite() => bound,
            _ if is_least_misfit(&proven, &start, most) => Floor::EMPTY,
            bound => bound.at_most(start.x().len() as f64),
        };
        raise(&mut known, bound, &proven);
        if !has_moved || known.floor.value().is_infinite() || watch.stop().is_some() {
            break;
        }
    }
    let (nearest, fewest) = frontier.around(&is_feasible);
    finish(known, &frontier.train(fewest.or(nearest).unwrap_or(0)))
}

/// Whether the price is high enough above the noise for a quick proof.
fn is_in_reach(train: &Train, price: f64) -> bool {
    price * train.model.signal.len() as f64 > LOWEST_EASY_PRICE * 2.0 * train.misfit()
}

/// Keeps the `floor` that follows from a proof, with its box, if it is the highest so far.
fn raise(known: &mut Answer, floor: Floor, proven: &Answer) {
    if !known.floor.prunes(floor.value()) {
        (known.floor, known.windows) = (floor, proven.windows);
    }
}

/// The share of a floor's chosen box that the strongest spike of `x` takes; 0 if it has none.
fn filled(floor: Floor, model: &Scaled, x: &[f64]) -> f64 {
    floor.chosen_box().map_or(0.0, |size| model.strongest(x) * model.signal_unit / size)
}

/// A bound says nothing of a train that has left the box that it was proven in.
fn finish(known: Answer, best: &Train) -> Answer {
    let holds = filled(known.floor, best.model, best.x()) <= 1.0;
    Answer { x: best.x().to_vec(), ..if holds { known } else { Answer::default() } }
}

/// Whether a proof at price 0 found the least misfit that the stated bounds allow. The misfit is
/// convex, so a minimum that a chosen box does not hold back is one without that box too.
fn is_least_misfit(proven: &Answer, start: &Train, most: f64) -> bool {
    let misfit = start.model.misfit(&proven.x);
    proven.floor.chosen_box().is_none()
        || misfit - proven.floor.value() <= SETTLED * (misfit - most)
            && start.region.least == 0.0
            && LEAST_ROOM * filled(proven.floor, start.model, &proven.x) <= 1.0
}

/// Raises the `known` bound to what is `implied` by rough proofs at prices well above `price`, where the
/// proof that is tight for the `goal`, a number of spikes and a misfit, may be out of reach.
fn bound_roughly(
    frontier: &mut Frontier,
    known: &mut Answer,
    (spikes, misfit): (usize, f64),
    price: f64,
    watch: &Watch,
    implied: &dyn Fn(f64, Floor) -> Floor,
    publish: &dyn Fn(f64),
) {
    let variance = 2.0 * misfit / frontier.samples() as f64;
    for easy in EASY_PRICES.map(|easy| easy * variance) {
        if easy <= WELL_ABOVE * price || watch.stop().is_some() {
            break;
        }
        let review = |train: &Train, bound: Floor| {
            publish(known.floor.max(implied(easy, bound)).value());
            let unreachable = misfit + easy * spikes as f64 - train.cost(easy);
            (ROUGH * unreachable).max(slack(train.model.energy, train.cost(easy), ROUGH_GAP))
        };
        let train = frontier.cheapest(easy);
        let (proven, _) = prove(frontier, spikes, train, easy, watch, &review);
        raise(known, implied(easy, proven.floor), &proven);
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
        penalty::prove(&mut train, goal.model.strongest(goal.x()), price, watch, review)
    };
    frontier.record(&train);
    (proven, train.cost(price) < former - slack(train.model.energy, former, 0.0))
}
