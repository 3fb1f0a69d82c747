//! Whether the models of a regression keep what their statuses promise.

use std::collections::{HashMap, HashSet};

use l0solve::{Model, Note, Status, Subsets};

use super::Case;
use super::subsets::{Mask, mask, members, objectives};

/// Checks each model's numbers, lower bound and status, and that none is missing.
///
/// # Errors
/// A description of what is wrong.
pub fn check_subsets(case: &Case, subsets: &Subsets) -> Result<(), String> {
    let truth = Truth::new(case, &subsets.notes);
    let mut seen = HashSet::new();
    let ranked = || subsets.models.iter().filter(|model| model.rank > 0);
    for model in ranked() {
        let verdict = if seen.insert(&model.variables) {
            truth.check(model)
        } else {
            Err("it is listed twice".into())
        };
        verdict.map_err(|fault| format!("{fault}: {model:?}"))?;
    }
    for size in (case.included.len().max(1)..truth.least.len())
        .filter(|_| subsets.status == Status::Optimal)
    {
        // Sizes at which one more column is of no use may have no model.
        let helps = size == case.included.len()
            || truth.is_clearly_below(truth.least[size], truth.least[size - 1]);
        let due = if helps { truth.ranked[size].len().min(case.best) } else { 0 };
        let count = ranked().filter(|model| model.size == size).count();
        if !(due..=case.best).contains(&count) {
            return Err(format!("size {size} has {count} models, not {due}: {subsets:?}"));
        }
    }
    Ok(())
}

struct Truth<'a> {
    case: &'a Case,
    objectives: HashMap<Mask, f64>,
    /// By size, the least objective of any subset that is allowed.
    least: Vec<f64>,
    /// By size and ascending, those of the subsets that a ranking must not pass over: every
    /// candidate in them is of use, and none was left out with a note.
    ranked: Vec<Vec<f64>>,
}

impl<'a> Truth<'a> {
    fn new(case: &'a Case, notes: &[Note]) -> Self {
        let number = |note: &Note| match note {
            Note::Constant { column } | Note::Duplicate { column, left_out: true, .. } => {
                column[1..].parse::<usize>().ok()
            }
            _ => None,
        };
        let left_out =
            mask(&Vec::from_iter(notes.iter().filter_map(number).map(|number| number - 1)));
        let (included, excluded) = (mask(&case.included), mask(&case.excluded));
        let sizes = case.max_size.min(case.columns.len()) + 1;
        let (least, ranked) = (vec![f64::INFINITY; sizes], vec![Vec::new(); sizes]);
        let mut truth = Self { case, objectives: objectives(case), least, ranked };
        for (&set, &objective) in &truth.objectives {
            if set & (included | excluded) == included {
                let size = set.count_ones() as usize;
                truth.least[size] = truth.least[size].min(objective);
                let helps =
                    |member| truth.is_clearly_below(objective, truth.objectives[&(set ^ member)]);
                if set & left_out == 0 && members(set ^ included).all(helps) {
                    truth.ranked[size].push(objective);
                }
            }
        }
        truth.ranked.iter_mut().for_each(|list| list.sort_by(f64::total_cmp));
        truth
    }

    /// By more than the documented tolerance.
    fn is_clearly_below(&self, lower: f64, higher: f64) -> bool {
        lower * (1.0 + 1e-8) + 2.5e-13 * self.objectives[&0] + 1e-290 < higher
    }

    fn check(&self, model: &Model) -> Result<(), String> {
        let (case, set) = (self.case, mask(&model.variables));
        let of_rank = match model.rank {
            1 => self.least[model.size],
            rank => self.ranked[model.size].get(rank - 1).copied().unwrap_or(f64::INFINITY),
        };
        let own = self.objectives[&set];
        let require = |holds: bool, what: &str| {
            holds
                .then_some(())
                .ok_or_else(|| format!("{what}; it fits to {own:e}, and its rank to {of_rank:e}"))
        };
        let (included, excluded) = (mask(&case.included), mask(&case.excluded));
        require(set & (included | excluded) == included, "it has the wrong columns")?;
        let limits = case.limits.0..=case.limits.1;
        require(
            model.coefficients.iter().all(|x| limits.contains(x)),
            "a coefficient is out of bounds",
        )?;
        require(!self.is_clearly_below(of_rank, model.lower_bound), "the lower bound is too high")?;
        if model.status == Status::Optimal {
            require(!self.is_clearly_below(of_rank, own), "it is not optimal")?;
            let differs = self.is_clearly_below(own, model.objective)
                || self.is_clearly_below(model.objective, own);
            require(!differs, "its objective is wrong")?;
        }
        require(self.leaves_its_rss(model), "its coefficients leave another rss")
    }

    /// Whether the model's residual on the table has the stated length, to the rounding of its terms.
    fn leaves_its_rss(&self, model: &Model) -> bool {
        let case = self.case;
        let (mut rss, mut magnitude) = (0.0, 0.0);
        for (row, (&y, weight)) in case.response.iter().zip(&case.weights).enumerate() {
            let terms = model
                .variables
                .iter()
                .zip(&model.coefficients)
                .map(|(&col, x)| x * case.columns[col][row]);
            let terms = terms.chain([model.intercept, -y]);
            rss += weight * terms.clone().sum::<f64>().powi(2);
            magnitude += weight * terms.map(f64::abs).sum::<f64>().powi(2);
        }
        (rss.sqrt() - model.rss.sqrt()).abs() <= 1e-14 * magnitude.sqrt()
    }
}
