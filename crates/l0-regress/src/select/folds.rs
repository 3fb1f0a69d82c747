//! Deals the rows into folds.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::problem::regression::Regression;

/// The ascending rows of each of up to `folds` folds. There is none if no row can be held out.
///
/// Rows with one label stay together. Outside least squares they are dealt in the order of their
/// mean response, so that each fold gets its share of every class, or of the events.
pub(crate) fn deal(regression: &Regression, folds: usize, seed: u64) -> Vec<Vec<usize>> {
    let (response, weights) = (regression.response(), regression.weights());
    let label = |row: usize| regression.fold_labels.as_ref().map_or(row, |labels| labels[row]);
    let mut rows: Vec<usize> =
        (0..response.len()).filter(|&row| weights.is_none_or(|all| all[row] > 0.0)).collect();
    rows.sort_by_key(|&row| label(row));
    let mut units: Vec<&[usize]> = rows.chunk_by(|&a, &b| label(a) == label(b)).collect();
    units.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    if !regression.family().is_least_squares() {
        let outcome =
            |row: usize| regression.events.as_ref().map_or(response[row], |it| f64::from(it[row]));
        let mean =
            |rows: &[usize]| rows.iter().map(|&row| outcome(row)).sum::<f64>() / rows.len() as f64;
        // The bits of numbers that are not negative order as they do.
        units.sort_by_cached_key(|rows| mean(rows).abs().to_bits());
    }
    let folds = if units.len() > 1 { folds.min(units.len()) } else { 0 };
    let fold = |first: usize| {
        let mut held =
            units.iter().skip(first).step_by(folds).copied().collect::<Vec<_>>().concat();
        held.sort_unstable();
        held
    };
    (0..folds).map(fold).collect()
}

#[cfg(test)]
mod tests {
    use l0_core::Matrix;

    use super::*;
    use crate::Family;

    fn rare_events() -> Regression {
        let response = Vec::from_iter((0..100).map(|row| f64::from(row % 20 == 0)));
        Regression::new(Matrix::from_fn(100, 1, |row, _| row as f64), response).unwrap()
    }

    #[test]
    fn each_fold_gets_its_share_of_a_rare_class() {
        let regression = rare_events().with_family(Family::Binomial).unwrap();
        for seed in 0..20 {
            for held in deal(&regression, 5, seed) {
                assert_eq!((held.len(), held.iter().filter(|&row| row % 20 == 0).count()), (20, 1));
            }
        }
    }

    #[test]
    fn rows_of_one_label_share_a_fold() {
        let labels = Vec::from_iter((0..100).map(|row| row % 7));
        let folds = deal(&rare_events().with_fold_labels(labels).unwrap(), 10, 3);
        assert_eq!((folds.len(), folds.concat().len()), (7, 100));
        assert!(folds.iter().all(|held| held.iter().all(|row| row % 7 == held[0] % 7)));
    }
}
