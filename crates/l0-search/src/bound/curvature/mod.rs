//! Curvature that only sparse solutions have, moved into a ridge.
//!
//! With more columns than rows G is singular, and a dense relaxed solution can fit anything. But
//! a few weakly correlated columns are far from dependent. Call the columns of a good solution
//! *insiders*, and find on the *outsiders* a matrix Q = δI + U, with U zero on its diagonal and
//! at most τ in size off it, such that the error less ½xᵀQx is still a sum of squares. If at most
//! k outsiders are non-zero, xᵀQx ≥ (δ − (k − 1)τ)·‖x_outsiders‖², by diagonal dominance.
//!
//! So the error is at least that of a second model, with Gram matrix G − Q and that ridge, whose
//! perspective relaxation prunes where the ℓ1 relaxation is far from doing so. Q may come from
//! anywhere: the bound rests only on the clipping of U and on a Cholesky factorisation.

mod shift;
mod splitting;
mod symmetric;

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, OnceLock};

use l0_core::dense;
use l0_core::gram::Gram;
use l0_core::lanes::Lanes;
use l0_core::tolerance::GRAM_PIVOT;

use crate::model::{Model, Projection, Terms};
pub(crate) use shift::Shift;
use symmetric::Symmetric;
pub(crate) use symmetric::Workers;

/// Finding Q costs a cube of the number of columns, and holds eight square matrices.
pub(crate) const MOST_COLUMNS: usize = 1200;
/// Columns that just miss the good solution are insiders too: searches often force them in.
const RUNNERS_UP: usize = 3;
/// δ is settled between half its estimate and all of it in this many trials.
const BISECTIONS: usize = 6;
/// The second model is scaled by √(1 − δ), which magnifies rounding.
const MOST_CURVATURE: f64 = 0.9;

pub(crate) struct Curvature {
    /// The second model, scaled to a unit diagonal. Its ridge is per unit of [`Self::ridge`].
    pub model: Model,
    delta: f64,
    tau: f64,
}

/// Q. It depends on neither the box nor the incumbent.
struct Split {
    outsiders: Vec<usize>,
    clipped: Symmetric,
    delta: f64,
    tau: f64,
}

/// What all searches of one problem share, so that Q and λ are found once however they are sliced.
#[derive(Default)]
pub(crate) struct Memory {
    /// The entries that descent has touched without it.
    pub work: AtomicUsize,
    split: OnceLock<Option<Split>>,
    /// Set once it has been looked for.
    pub shift: OnceLock<Option<Shift>>,
    /// Held while that is done, so that the other threads wait for it.
    turn: Mutex<()>,
}

impl Memory {
    /// The shift of the problem's `model`, which is looked for if it is not known yet.
    pub fn find_shift(&self, model: &Model, should_stop: &dyn Fn() -> bool) -> Option<&Shift> {
        let _turn = self.shift.get().is_none().then(|| self.turn.lock());
        if self.shift.get().is_none() {
            let found = Shift::work(model).and_then(|_| Shift::find(model, should_stop));
            (!should_stop()).then(|| self.shift.get_or_init(|| found))?;
        }
        self.shift.get()?.as_ref()
    }
}

impl Split {
    fn find(model: &Model, support: &[usize], workers: Workers) -> Option<Self> {
        let (outsiders, room) = outsiders(model, support)?;
        let (estimate, tau, clipped) = splitting::split(&room, workers)?;
        let mut split = Self { outsiders, clipped, delta: 0.0, tau };
        let mut high = estimate.min(MOST_CURVATURE);
        let (mut low, mut proven) = (high / 2.0, None);
        for _ in 0..BISECTIONS {
            split.delta = (low + high) / 2.0;
            if is_sum_of_squares(&second_model(model, &model.terms, &split), workers.should_stop) {
                (low, proven) = (split.delta, Some(split.delta));
            } else {
                high = split.delta;
            }
        }
        tracing::debug!(delta = proven, tau, "split off curvature");
        Some(Self { delta: proven?, ..split })
    }
}

impl Curvature {
    /// For a model with no ridge and the finite box in `terms`. If Q is not known yet, it is found
    /// around the columns in `support`.
    pub fn find(
        model: &Model,
        memory: &Memory,
        terms: &Terms,
        support: &[usize],
        workers: Workers,
    ) -> Option<Self> {
        let known = &memory.split;
        if known.get().is_none() {
            let found = Split::find(model, support, workers);
            (!(workers.should_stop)()).then(|| known.get_or_init(|| found))?;
        }
        let split = known.get()?.as_ref()?;
        Some(Self { model: second_model(model, terms, split), delta: split.delta, tau: split.tau })
    }

    /// The ridge that holds for `forced` and any `slots` more variables. It may be negative.
    pub fn ridge(&self, forced: &[usize], slots: usize) -> f64 {
        let outsiders = forced.iter().filter(|&&variable| self.model.terms.ridge[variable] > 0.0);
        self.delta - (outsiders.count() + slots).saturating_sub(1) as f64 * self.tau
    }
}

/// The outsiders, and their Gram block with the insiders and the response projected out.
/// Q may be anything that this block less Q keeps positive semidefinite.
fn outsiders(model: &Model, support: &[usize]) -> Option<(Vec<usize>, Symmetric)> {
    model.gram.prefetch(0..model.size());
    let (mut projection, mut insiders) = (Projection::new(model, (0.0, 0.0)), support.to_vec());
    let mut outsiders: Vec<usize> = (0..model.size()).collect();
    for round in 0..=RUNNERS_UP {
        if round > 0 {
            let gain = |&i: &usize| projection.correlation[i].powi(2) / projection.diagonal[i];
            insiders.push(outsiders.iter().copied().max_by(|a, b| gain(a).total_cmp(&gain(b)))?);
        }
        projection.project(&insiders, GRAM_PIVOT).then_some(())?;
        outsiders.retain(|&variable| projection.diagonal[variable] > GRAM_PIVOT);
    }
    (projection.error > GRAM_PIVOT && outsiders.len() > 1).then_some(())?;
    let (mut room, mut column) = (Symmetric::zeros(outsiders.len()), Lanes::zeros(model.size()));
    for (col, &variable) in outsiders.iter().enumerate() {
        l0_core::vectorized!(|simd| projection.schur_column(
            simd,
            insiders.len(),
            variable,
            &mut column
        ));
        let share = projection.correlation[variable] / (2.0 * projection.error);
        for (row, &other) in outsiders.iter().enumerate().take(col + 1) {
            room.set(row, col, column[other] - share * projection.correlation[other]);
        }
    }
    Some((outsiders, room))
}

fn second_model(model: &Model, terms: &Terms, split: &Split) -> Model {
    let Split { ref outsiders, ref clipped, delta, .. } = *split;
    let size = model.size();
    let (mut positions, mut terms, mut linear) =
        (vec![None; size], terms.clone(), model.linear.clone());
    let scale = (1.0 - delta).sqrt();
    terms.has_ridge = true;
    for (position, &variable) in outsiders.iter().enumerate() {
        positions[variable] = Some(position);
        linear[variable] /= scale;
        terms.lower[variable] *= scale;
        terms.upper[variable] *= scale;
        terms.ridge[variable] = 1.0 / (1.0 - delta);
    }
    let gram = Gram::from_fn(size, |row, col| match (positions[row], positions[col]) {
        _ if row == col => model.gram.diagonal()[row],
        (Some(i), Some(j)) => (model.gram.entry(row, col) - clipped.get(i, j)) / (1.0 - delta),
        (None, None) => model.gram.entry(row, col),
        _ => model.gram.entry(row, col) / scale,
    });
    let rounding = 2.0 * model.rounding / (1.0 - delta);
    Model { terms, rounding, ..model.derived(Arc::new(gram), linear, model.constant) }
}

/// Whether the error without its ridge is never negative. The diagonal is first lowered by more
/// than all rounding, which makes a factorisation that succeeds a proof.
fn is_sum_of_squares(model: &Model, should_stop: &dyn Fn() -> bool) -> bool {
    let variables: Vec<usize> =
        (0..model.size()).filter(|&i| model.gram.diagonal()[i] > 0.0).collect();
    let margin = 4.0 * model.rounding * (variables.len() + 1) as f64;
    // G, bordered by q and twice the constant.
    let entry = |row: usize, col: usize| match (variables.get(row), variables.get(col)) {
        (Some(&i), _) if row == col => model.gram.diagonal()[i] - margin,
        (Some(&i), Some(&j)) => model.gram.entry(i, j),
        (_, Some(&j)) => model.linear[j],
        _ => 2.0 * (model.constant - margin),
    };
    !should_stop() && dense::cholesky(variables.len() + 1, &entry, margin).is_some()
}

#[cfg(test)]
mod tests {
    use instances::{Formulation, Instance};

    use super::*;

    fn error(model: &Model, x: &[(usize, f64)], ridge: f64) -> f64 {
        let term = |&(i, value): &(usize, f64)| {
            let fitted: f64 = x.iter().map(|&(j, other)| model.gram.entry(i, j) * other).sum();
            value * ((fitted + ridge * model.terms.ridge[i] * value) / 2.0 - model.linear[i])
        };
        model.constant + x.iter().map(term).sum::<f64>()
    }

    #[test]
    fn the_split_is_the_same_on_any_number_of_threads() {
        let problem = Instance::subset(80, 160, 3, 1).unwrap().problem(Formulation::Cardinality);
        let model = Model::new(&problem, Arc::new(Gram::normalized(problem.matrix().clone())));
        let [one, two] = [1, 2].map(|threads| {
            Split::find(&model, &[0, 1], Workers { threads, should_stop: &|| false }).unwrap()
        });
        assert_eq!((one.delta, one.clipped.sum()), (two.delta, two.clipped.sum()));
    }

    #[test]
    fn a_later_search_reuses_what_an_earlier_one_found() {
        let problem = Instance::subset(30, 48, 3, 1).unwrap().problem(Formulation::Cardinality);
        let model = Model::new(&problem, Arc::new(Gram::normalized(problem.matrix().clone())));
        let memory = Memory::default();
        let find = |is_late: bool| {
            Curvature::find(
                &model,
                &memory,
                &model.terms,
                &[0, 1],
                Workers { threads: 1, should_stop: &|| is_late },
            )
        };
        assert!(find(true).is_none());
        let first = find(false).unwrap();
        assert_eq!(find(true).unwrap().delta, first.delta);
    }

    #[test]
    fn the_second_model_never_exceeds_the_error_of_a_sparse_x() {
        let problem = Instance::subset(30, 48, 3, 1).unwrap().problem(Formulation::Cardinality);
        let model = Model::new(&problem, Arc::new(Gram::normalized(problem.matrix().clone())));
        let curvature = Curvature::find(
            &model,
            &Memory::default(),
            &model.terms,
            &[0, 1],
            Workers { threads: 1, should_stop: &|| false },
        )
        .unwrap();
        assert!(
            curvature.ridge(&[0, 1], 3) > 0.02,
            "a wide matrix has curvature on sparse vectors"
        );
        let second = &curvature.model;
        // Equal sizes, and signs that oppose U, are what makes diagonal dominance tight.
        for (i, j) in (0..48).flat_map(|j| (0..j).map(move |i| (i, j))) {
            for sign in [-1.0, 1.0] {
                let x = [(i, 1.0), (j, sign)];
                let scaled = x.map(|(at, value)| {
                    (at, value * second.terms.upper[at] / model.terms.upper[at])
                });
                assert!(
                    error(second, &scaled, curvature.ridge(&[], 2))
                        <= error(&model, &x, 0.0) + 1e-12
                );
            }
        }
    }
}
