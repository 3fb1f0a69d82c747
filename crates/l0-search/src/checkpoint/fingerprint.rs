//! What ties a saved search to its problem.

use l0_core::structure::{Equality, Structure};
use l0_core::{Problem, Sparsity};
use sha2::{Digest, Sha256};

/// The SHA-256 of a problem as it was stated. Nothing in it is computed, so it is the same on
/// every platform. Files hold it: its definition must never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint(pub [u8; 32]);

/// Stands for a side of the box that the solver chooses. It is a NaN, which no limit is.
const CHOSEN: u64 = u64::MAX;

impl Fingerprint {
    pub fn of(problem: &Problem) -> Self {
        let (matrix, bounds) = (problem.matrix(), problem.bounds());
        let (form, parameter) = match problem.sparsity() {
            Sparsity::MaxNonzeros(most) => (0, most as u64),
            Sparsity::Penalty(price) => (1, word(price)),
            Sparsity::MaxError(error) => (2, word(error)),
            _ => unreachable!("there are three formulations"),
        };
        let (rows, cols) = (matrix.rows(), matrix.cols());
        let head = [rows as u64, cols as u64, form, parameter, word(problem.ridge())];
        let limits = (0..cols).flat_map(|col| [bounds.lower(col), bounds.upper(col)]);
        let data = problem.response().iter().chain(matrix.as_column_major());

        let mut hash = Sha256::new();
        head.into_iter()
            .chain(limits.map(|limit| limit.map_or(CHOSEN, word)))
            .chain(data.copied().map(word))
            .chain(structure(problem))
            .for_each(|word| hash.update(word.to_le_bytes()));
        Self(hash.finalize().into())
    }
}

/// Adding zero turns −0 into 0.
fn word(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

/// Nothing for a plain problem. Otherwise each list, after its length; the inequalities only if
/// there are any.
fn structure(problem: &Problem) -> Vec<u64> {
    // Every field is named, so that a new one cannot be forgotten here.
    let Structure {
        groups,
        max_per_group,
        equalities,
        inequalities,
        min_magnitudes,
        included,
        excluded,
    } = problem.structure();
    let indices = |list: &[usize]| list.iter().map(|&index| index as u64).collect();
    let rows = |rows: &[Equality]| -> Vec<u64> {
        rows.iter()
            .flat_map(|row| row.weights.iter().chain([&row.value]))
            .map(|&it| word(it))
            .collect()
    };
    let least =
        problem.structure().common_min_magnitude().map_or(min_magnitudes.clone(), |it| vec![it]);
    let shared = problem.shared_responses().map_or(&[][..], |all| all.as_column_major());
    let lists: [Vec<u64>; 7] = [
        indices(groups),
        indices(max_per_group.as_slice()),
        rows(equalities),
        least.into_iter().map(word).collect(),
        indices(included),
        indices(excluded),
        shared.iter().map(|&value| if value.is_nan() { CHOSEN } else { word(value) }).collect(),
    ];
    let lists = lists.into_iter().filter(|_| !problem.is_plain());
    let lists = lists.chain(Some(rows(inequalities)).filter(|list| !list.is_empty()));
    lists.flat_map(|list| [list.len() as u64].into_iter().chain(list)).collect()
}
