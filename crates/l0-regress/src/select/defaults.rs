//! The sizes and the criterion that a table gets when none is given.

use std::ops::RangeInclusive;

use crate::prepare::design::Design;
use crate::problem::criterion::Criterion;
use crate::problem::method::Method;
use crate::problem::note::Note;
use crate::problem::regression::{Regression, Sizes};
use crate::search::scorer::log_choose;

/// With no size given, a table of up to this many candidates gets every size.
const SMALL_TABLE: usize = 50;

/// A table has few rows if it has fewer observations for each column than this.
const FEW_ROWS: f64 = 2.0;

pub(crate) struct Scope {
    /// The numbers of terms that a model may have.
    pub sizes: RangeInclusive<usize>,
    /// Whether the criterion says where the list of sizes ends.
    pub is_open_ended: bool,
    pub default_criterion: Criterion,
    pub notes: Vec<Note>,
}

impl Scope {
    pub fn new(regression: &Regression, design: &Design) -> Self {
        let (blocks, columns) = (&design.blocks, design.columns.len());
        let (included, candidates) = (blocks.included + blocks.idle.len(), blocks.candidates());
        let has_few_rows = candidates > 0
            && (!design.is_tall() || design.observations < FEW_ROWS * columns as f64);
        let is_default = matches!(regression.sizes, Sizes::Default);
        let most = if has_few_rows && is_default { safe_size(design) } else { candidates };
        let sizes = match regression.sizes {
            Sizes::Only(size) => size..=size,
            Sizes::UpTo(size) => included..=size.min(included + most),
            Sizes::Default => included..=included + most,
        };
        let max_size = (most < candidates).then_some(included + most);
        let is_extended = has_few_rows && regression.criterion.is_none();
        let mut notes =
            Vec::from_iter(has_few_rows.then_some(Note::FewRows { rows: design.rows, columns }));
        if max_size.is_some() || is_extended && sizes.start() < sizes.end() {
            notes.push(Note::FewRowsDefaults { max_size, is_extended });
        }
        let default_criterion = if has_few_rows { Criterion::Ebic } else { Criterion::Bic };
        Self {
            sizes,
            is_open_ended: is_default
                && candidates > SMALL_TABLE
                && regression.method == Method::Exhaustive,
            default_criterion,
            notes,
        }
    }
}

/// The most candidates in a model that EBIC still keeps noise out of.
///
/// The best of the C subsets with d coefficients gains about 2·ln C + d from noise, which is nearly
/// what EBIC charges. But as the fit uses up the n observations, the gain grows by n/(n − d). That
/// excess is held to half of the other charge, d·ln n.
fn safe_size(design: &Design) -> usize {
    let (n, candidates) =
        (design.observations - design.included as f64, design.blocks.candidates());
    let width = (design.columns.len() - design.included) as f64 / candidates as f64;
    let is_safe = |&size: &usize| {
        let (fitted, subsets) = (width * size as f64, log_choose(candidates as f64, size as f64));
        2.0 * fitted <= n && (size <= 3 || 2.0 * subsets + fitted <= (n - fitted) * n.ln() / 2.0)
    };
    (1..=candidates).take_while(is_safe).count().max(1)
}
