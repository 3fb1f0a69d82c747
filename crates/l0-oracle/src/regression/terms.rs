//! Whether the models of a regression over terms keep what their statuses promise.

use std::collections::{HashMap, HashSet};

use l0solve::{Family, Model, Note, Status, Subsets};

use super::subsets::{Mask, mask, objectives};
use super::{Case, Modelled, likelihood, survival};

/// Checks each model's terms, numbers, lower bound and status, and that none is missing.
/// Coefficients are compared with an independent fit only if the table `is_well_conditioned`.
///
/// # Errors
/// A description of what is wrong.
pub fn check_terms(
    modelled: &Modelled,
    subsets: &Subsets,
    is_well_conditioned: bool,
) -> Result<(), String> {
    let subsets = &from_limit(modelled, subsets);
    let (truth, mut seen) = (Truth::new(modelled, &subsets.notes), HashSet::new());
    for model in &subsets.models {
        let verdict = match seen.insert(&model.terms) {
            true => truth.check(model, is_well_conditioned),
            false => Err("it is listed twice".into()),
        };
        verdict.map_err(|fault| format!("{fault}: {model:?}"))?;
    }
    if !matches!(subsets.status, Status::Optimal | Status::Separated) {
        return Ok(());
    }
    // Sizes may end only where no larger one is better.
    let last = subsets.models.iter().rfind(|model| model.rank == 1).expect("there is a model");
    for (size, ranked) in truth.ranked.iter().enumerate().filter(|it| it.0 > 0 && !it.1.is_empty())
    {
        let count = subsets.models.iter().filter(|model| model.size == size).count();
        let is_needless = size > last.size && !truth.is_clearly_below(ranked[0], last.objective);
        if count < ranked.len().min(modelled.case.best) && !is_needless {
            return Err(format!("size {size} has only {count} models: {subsets:?}"));
        }
    }
    Ok(())
}

/// With Cox's deviances measured from their limit, as the enumeration's are.
pub(super) fn from_limit(modelled: &Modelled, subsets: &Subsets) -> Subsets {
    let mut subsets = subsets.clone();
    for model in subsets.models.iter_mut().filter(|_| modelled.family == Family::Cox) {
        let values = [&mut model.deviance, &mut model.objective, &mut model.lower_bound];
        values.into_iter().for_each(|value| *value -= survival::limit(modelled));
    }
    subsets
}

pub(super) struct Truth<'a> {
    modelled: &'a Modelled,
    /// The objective of each set of terms that is allowed.
    objectives: HashMap<Mask, f64>,
    /// By size and ascending, those that a ranking must not pass over.
    ranked: Vec<Vec<f64>>,
    /// The same sets, with their objectives.
    pub counted: Vec<(Mask, f64)>,
    /// The columns that a note says are in no fit.
    pub left_out: Vec<usize>,
    /// In least squares, the objective of no columns.
    pub total: f64,
    resolution: f64,
}

impl<'a> Truth<'a> {
    pub fn new(modelled: &'a Modelled, notes: &[Note]) -> Self {
        let Modelled { case, terms, family, offset, .. } = modelled;
        let (columns, names) =
            (|set| columns_of(modelled, set), modelled.regression().names().to_vec());
        let is_left_out = |col: &usize| {
            notes.iter().any(|note| match note {
                Note::Constant { column } | Note::Duplicate { column, left_out: true, .. } => {
                    *column == names[*col]
                }
                _ => false,
            })
        };
        let members = |set: Mask| (0..terms.len()).filter(move |term| set >> term & 1 == 1);
        let included = included_terms(modelled);
        let is_allowed = |&set: &Mask| {
            let has_parents = |term: usize| !modelled.hierarchy || mask(&terms[term].1) & !set == 0;
            set & included == included
                && set.count_ones() as usize <= case.max_size
                && members(set).all(|term| has_parents(term) && !columns(1 << term).is_empty())
        };
        let response = case.response.iter().zip(offset).map(|(y, offset)| y - offset).collect();
        let squares = Case { response, max_size: case.columns.len(), ..case.clone() };
        let squares = (*family == Family::Gaussian).then(|| objectives(&squares));
        let objective = |set: Mask| match &squares {
            Some(squares) => squares[&mask(&columns(set))],
            None => likelihood::fit(modelled, &columns(set)).objective,
        };
        let sets = (0..1 << terms.len()).filter(is_allowed);
        let objectives: HashMap<Mask, f64> = sets.map(|set| (set, objective(set))).collect();
        let size = |row: usize| match (family, case.response[row]) {
            (Family::Cox, _) => 1.0,
            (Family::NegativeBinomial, y) => 1.0 + y,
            (_, y) => modelled.trials.get(row).unwrap_or(&1.0) + 1e-3 * y,
        };
        let scale = case.weights.iter().enumerate().map(|(row, weight)| weight * size(row));
        let is_redundant =
            |col: &usize| notes.contains(&Note::Redundant { column: names[*col].clone() });
        let left_out =
            (0..names.len()).filter(|col| is_left_out(col) || is_redundant(col)).collect();
        let total = squares.as_ref().map_or(0.0, |squares| squares[&0]);
        let resolution = squares.map_or(3e-10 * scale.sum::<f64>(), |it| 2.5e-13 * it[&0] + 1e-290);
        let mut truth = Self {
            modelled,
            objectives,
            ranked: vec![Vec::new(); terms.len() + 1],
            counted: Vec::new(),
            left_out,
            total,
            resolution,
        };
        let is_flat = terms.len() == case.columns.len()
            && !(modelled.hierarchy && terms.len() > modelled.width);
        for (&set, &objective) in &truth.objectives {
            // Single columns that depend on each other are no model.
            let counts = |term: usize| {
                !columns(1 << term).iter().all(is_left_out)
                    && (!is_flat
                        || truth.is_clearly_below(objective, truth.objectives[&(set ^ 1 << term)]))
            };
            if members(set ^ included).all(counts) {
                truth.ranked[set.count_ones() as usize].push(objective);
                truth.counted.push((set, objective));
            }
        }
        truth.ranked.iter_mut().for_each(|list| list.sort_by(f64::total_cmp));
        truth
    }

    fn is_clearly_below(&self, lower: f64, higher: f64) -> bool {
        self.raised(lower) < higher
    }

    /// By the documented tolerance.
    pub fn raised(&self, objective: f64) -> f64 {
        objective * (1.0 + 1e-8) + self.resolution
    }

    fn check(&self, model: &Model, is_well_conditioned: bool) -> Result<(), String> {
        let (Modelled { case, family, offset, .. }, set) = (self.modelled, mask(&model.terms));
        let own = *self.objectives.get(&set).ok_or("its terms are not allowed")?;
        let of_rank = match model.rank.checked_sub(1) {
            Some(place) => self.ranked[model.size].get(place).copied().unwrap_or(f64::INFINITY),
            None => own,
        };
        let require = |holds: bool, what: &str| {
            holds
                .then_some(())
                .ok_or_else(|| format!("{what}; it fits to {own:e}, and its rank to {of_rank:e}"))
        };
        let columns = columns_of(self.modelled, set);
        require(model.size == model.terms.len(), "its size is wrong")?;
        require(mask(&model.variables) & !mask(&columns) == 0, "it has the wrong columns")?;
        let limits = case.limits.0..=case.limits.1;
        require(
            model.coefficients.iter().all(|x| limits.contains(x)),
            "a coefficient is out of bounds",
        )?;
        require(!self.is_clearly_below(of_rank, model.lower_bound), "the lower bound is too high")?;
        require(
            [model.bic, model.ebic, model.r2, model.rss].iter().all(|it| it.is_finite()),
            "a figure is not finite",
        )?;
        if !matches!(model.status, Status::Optimal | Status::Separated) {
            return Ok(());
        }
        let (rows, fitted) = (self.modelled.rows(), model.predict(&case.table()));
        let linear = |row: usize| fitted[row] + offset[row];
        let deviance = likelihood::objective(
            self.modelled,
            &Vec::from_iter(rows.iter().map(|&row| linear(row))),
        );
        let differs = |a: f64, b: f64| self.is_clearly_below(a.min(b), a.max(b));
        // Where the margin of a separation is thin, the damped fit may stop short of the solver's.
        let is_shown = model.status == Status::Separated && !differs(deviance, model.objective);
        let reached = if is_shown { own.min(deviance) } else { own };
        require(!self.is_clearly_below(of_rank, reached), "it is not optimal")?;
        require(!differs(reached, model.objective), "its objective is wrong")?;
        if !is_well_conditioned {
            return Ok(());
        }
        require(
            !differs(deviance, model.deviance) || deviance < 1e-20,
            "its coefficients leave another deviance",
        )?;
        if *family == Family::Gaussian {
            return Ok(());
        }
        let mut exact = likelihood::fit(self.modelled, &columns).linear;
        if *family == Family::Cox {
            let shift = linear(rows[0]) - exact[0];
            exact.iter_mut().for_each(|eta| *eta += shift);
        }
        let longest = exact.iter().fold(0.0, |most: f64, eta| most.max(eta.abs()));
        if model.status == Status::Separated {
            return require(
                longest > if *family == Family::Cox { 10.0 } else { 20.0 },
                "it is not separated",
            );
        }
        // A row that is nearly predicted without error says little of its linear predictor.
        let allowed = if longest < 12.0 { 1e-6 } else { 0.01 * longest };
        let misses = rows.iter().zip(exact).map(|(&row, eta)| (linear(row) - eta).abs());
        let miss = misses.max_by(f64::total_cmp).unwrap_or_default();
        require(miss < allowed, &format!("its predictors are {miss:e} from the independent fit's"))
    }
}

/// The terms in every model.
pub(super) fn included_terms(modelled: &Modelled) -> Mask {
    let named = (0..)
        .zip(&modelled.terms)
        .filter(|(_, term)| mask(&term.0) & mask(&modelled.case.included) != 0);
    named.fold(0, |set, (at, term): (u32, _)| {
        set | 1 << at | if modelled.hierarchy { mask(&term.1) } else { 0 }
    })
}

/// The columns of a set of terms, but for the excluded ones.
pub(super) fn columns_of(modelled: &Modelled, set: Mask) -> Vec<usize> {
    let terms = (0..).zip(&modelled.terms).filter(|(at, _): &(u32, _)| set >> at & 1 == 1);
    terms
        .flat_map(|(_, term)| &term.0)
        .copied()
        .filter(|col| !modelled.case.excluded.contains(col))
        .collect()
}
