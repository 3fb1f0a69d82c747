//! The selection again, on resamples of the rows.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use l0_core::Error;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::problem::inference::Stability;
use crate::problem::note::Note;
use crate::problem::regression::Regression;
use crate::problem::subsets::Subsets;
use crate::search::budget::{Budget, has_ended};

/// No resample gets less than this share of a thread's time that is left. It is better to search
/// fewer resamples than to search each too briefly for a good model.
const LEAST_SHARE: f64 = 0.01;

/// The selection of one regression, or `None` if there was no time to prepare it.
pub(crate) type Select<'a> =
    &'a (dyn Fn(&Regression, &Budget) -> Result<Option<Subsets>, Error> + Sync);

/// How stable the selection `found` is, if any resample was searched, and a note if some were not
/// searched to the end.
pub(crate) fn stability(
    (regression, found): (&Regression, &Subsets),
    (resamples, seed): (usize, u64),
    budget: &Budget,
    select: Select,
) -> Result<(Option<Stability>, Option<Note>), Error> {
    let height = regression.response().len();
    let rows = Vec::from_iter(
        (0..height).filter(|&row| regression.weights().is_none_or(|all| all[row] > 0.0)),
    );
    let criterion = regression.criterion.or(Some(found.criterion));
    let alone = Regression { criterion, best: 1, is_selected_only: true, ..regression.clone() };
    let (threads, next) = (budget.settings.thread_count().min(resamples), AtomicUsize::new(0));
    let mut each = budget.clone();
    (each.settings.threads, each.settings.progress) = (1, None);
    let outcomes = Mutex::new(Vec::new());
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for index in indices.take_while(|&index| index < resamples && each.exhaustion().is_none()) {
            let (mut random, mut times) = (ChaCha8Rng::seed_from_u64(seed), vec![0; height]);
            random.set_stream(1 + index as u64);
            rows.iter()
                .for_each(|_| times[rows[random.random_range(0..rows.len() as u64) as usize]] += 1);
            let share = (2.0 * threads as f64 / (resamples - index) as f64).clamp(LEAST_SHARE, 1.0);
            let outcome = alone.resampled(&times).and_then(|it| select(&it, &each.part(share)));
            let brief =
                |it: Subsets| (it.selected_model().terms.clone(), has_ended(it.selection.status));
            let mut all = outcomes.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            all.extend(outcome.transpose().map(|outcome| outcome.map(brief)));
        }
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    let outcomes = outcomes.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
    let outcomes: Vec<(Vec<usize>, bool)> = outcomes.into_iter().collect::<Result<_, _>>()?;

    let (searched, mut wins) = (outcomes.len(), vec![0.0; regression.terms.len()]);
    outcomes.iter().flat_map(|it| &it.0).for_each(|&term| wins[term] += 1.0);
    let same = outcomes.iter().filter(|it| it.0 == found.selected_model().terms).count();
    let unproven = outcomes.iter().filter(|it| !it.1).count();
    let stability = (searched > 0).then(|| Stability {
        resamples: searched,
        terms: wins.iter().map(|wins| wins / searched as f64).collect(),
        selected: same as f64 / searched as f64,
    });
    let note = Note::UnprovenResamples { unproven, skipped: resamples - searched };
    Ok((stability, (unproven > 0 || searched < resamples).then_some(note)))
}
