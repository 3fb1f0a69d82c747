//! Random regressions, and a check of everything that their models claim.

mod case;
mod likelihood;
mod modelled;
mod selection;
mod subsets;
mod survival;
mod terms;
mod verdict;

use l0solve::{Acceleration, Criterion, Family, Model, Regression, Solver, Status, Subsets};

pub use self::case::Case;
pub use self::modelled::Modelled;
pub use self::selection::check_selected;
pub use self::terms::check_terms;
pub use self::verdict::check_subsets;
use crate::{Flaw, Generator};

/// The gap that some searches are content with.
const GAP: f64 = 0.05;

/// With this bit in its seed, a binomial response counts successes out of trials.
pub const WITH_TRIALS: u64 = 1 << 62;

/// The families outside least squares, each with what to add to a seed.
pub const LIKELIHOODS: [(Family, u64); 5] = [
    (Family::Binomial, 0),
    (Family::Poisson, 0),
    (Family::Binomial, WITH_TRIALS),
    (Family::NegativeBinomial, 0),
    (Family::Cox, 0),
];

/// Runs the regression of this seed and checks it against enumeration. Consecutive seeds cycle
/// through every kind of table. Options, bounds and limits on the search are drawn at random.
///
/// # Errors
/// The seed, and what is wrong.
pub fn check_regression(seed: u64) -> Result<(), String> {
    let random = &mut Generator::new(seed);
    let (mut case, is_well_conditioned) = table(random, seed);
    if random.below(3) == 0 && case.columns.len() <= 8 {
        case.limits =
            random.pick(&[(0.0, f64::INFINITY), (0.0, f64::INFINITY), (-0.4, 0.7), (0.0, 0.5)]);
    }
    let check = |subsets: &Subsets| check_subsets(&case, subsets);
    run(Solver::new(), &case.regression(), random, is_well_conditioned, check)
        .map(drop)
        .map_err(|fault| format!("regression {seed}: {fault}"))
}

/// As [`check_regression`], in this `family`, with groups, products, a hierarchy and an offset.
/// Returns the status that was claimed.
///
/// # Errors
/// The seed, and what is wrong.
pub fn check_modelled(seed: u64, family: Family) -> Result<Status, String> {
    let random = &mut Generator::new(seed);
    let (modelled, is_well_conditioned) = modelled(random, seed, family);
    let check = |subsets: &Subsets| check_terms(&modelled, subsets, is_well_conditioned);
    run(Solver::new(), &modelled.regression(), random, is_well_conditioned, check)
        .map_err(|fault| format!("{family} regression {seed}: {fault}"))
}

/// As [`check_modelled`], for the selected model and its bound under any criterion, at times with
/// the strong bound at every node and with no local search. Returns the selection's status.
///
/// # Errors
/// The seed, and what is wrong.
pub fn check_selection(seed: u64, family: Family) -> Result<Status, String> {
    let random = &mut Generator::new(seed);
    let (mut modelled, mut is_well_conditioned) = modelled(random, seed, family);
    if family == Family::Gaussian && random.below(2) == 0 {
        let case;
        (case, is_well_conditioned) = table(random, 8 + seed % 3 * 2);
        modelled = Modelled::new(case, family);
    }
    // The enumeration has no deviance for a ridge within limits.
    if modelled.case.limits.0.is_finite() {
        modelled.case.ridge = 0.0;
    }
    let all = [
        Criterion::Bic,
        Criterion::Ebic,
        Criterion::Aic,
        Criterion::Aicc,
        Criterion::Cp,
        Criterion::AdjustedR2,
    ];
    let criterion = random.pick(if family == Family::Gaussian { &all } else { &all[..4] });
    let is_alone = random.below(3) > 0;
    let regression = modelled.regression().with_selected_only(is_alone).with_criterion(criterion);
    let switches = [Acceleration::Restraint, Acceleration::Heuristic].into_iter();
    let solver = switches.filter(|_| random.below(3) > 0).fold(Solver::new(), Solver::without);
    let status = std::cell::Cell::new(Status::Optimal);
    let check = |subsets: &Subsets| {
        status.set(subsets.selection.status);
        check_selected(&modelled, subsets, is_alone)
    };
    run(solver, &regression.expect("it has no folds"), random, is_well_conditioned, check)
        .map(|_| status.get())
        .map_err(|fault| format!("{family} selection {seed}: {fault}"))
}

/// Searches under random limits, and checks the result and the reason why it ended.
fn run(
    solver: Solver,
    regression: &Regression,
    random: &mut Generator,
    is_well_conditioned: bool,
    check: impl Fn(&Subsets) -> Result<(), String>,
) -> Result<Status, String> {
    let solver = solver.threads(random.pick(&[1, 1, 3]));
    let nodes = random.below(40) as u64;
    let (solver, most_nodes, stop) = match random.below(8) {
        0 => (solver.node_limit(nodes), nodes, Status::NodeLimit),
        1 => (solver.gap(GAP), u64::MAX, Status::GapLimit),
        _ => (solver, u64::MAX, Status::Optimal),
    };
    let subsets = solver.regress(regression).map_err(|error| error.to_string())?;
    check(&subsets)?;
    let is_too_wide = |model: &&Model| model.status == Status::GapLimit && model.gap() > 1.05 * GAP;
    if let Some(model) = subsets.models.iter().find(is_too_wide) {
        return Err(format!("the gap is too wide: {model:?}"));
    }
    // Under separation the weights of the rows span twelve powers of ten.
    let is_separated = subsets.models.iter().any(|model| !model.separating.is_empty());
    let is_explained = [Status::Optimal, Status::Separated, stop].contains(&subsets.status)
        || subsets.status == Status::PrecisionLimit && (is_separated || !is_well_conditioned);
    (is_explained && subsets.nodes <= most_nodes).then_some(subsets.status).ok_or_else(|| {
        let cause = subsets.models.iter().find(|model| model.status == subsets.status);
        format!("it ended with {} after {} nodes: {cause:?}", subsets.status, subsets.nodes)
    })
}

/// The regression over terms of this seed, and whether rounding must leave it in no doubt.
fn modelled(random: &mut Generator, seed: u64, family: Family) -> (Modelled, bool) {
    let has_products = random.below(3) == 0;
    let cols = if has_products { 2 + random.below(3) } else { 2 + random.below(7) };
    let (few_rows, many_rows) = (2 + random.below(2 * cols + 4), 40 + random.below(150));
    let (rows, digits) = (random.pick(&[few_rows, 30, many_rows]), random.between(2.0, 11.0));
    // The enumeration of a partial likelihood takes the square of the rows.
    let rows = if family == Family::Cox { rows.min(24) } else { rows };
    let (case, is_well_conditioned) = match seed % 5 {
        0 | 1 => (Case::plain(random, rows, cols), true),
        2 | 3 => (Case::plain(random, rows, cols).with_dependencies(random), true),
        _ => (Case::plain(random, 30, cols).with_near_dependencies(random, digits), false),
    };
    let mut modelled = Modelled::new(case, family);
    if random.below(2) == 0 || family == Family::Gaussian && !has_products {
        modelled = modelled.with_groups(random);
    }
    if has_products {
        modelled = Modelled { hierarchy: random.below(4) > 0, ..modelled.with_products() };
    }
    modelled.case = modelled.case.with_options(random);
    let (included, case) = (terms::included_terms(&modelled), &mut modelled.case);
    case.max_size = case.max_size.max(included.count_ones() as usize);
    // A product that is included needs its parents.
    case.excluded.retain(|&col| {
        col >= modelled.width || case.included.iter().all(|&it| it < modelled.width)
    });
    if family == Family::Gaussian && random.below(3) == 0 && case.columns.len() <= 8 {
        case.limits = random.pick(&[(0.0, f64::INFINITY), (-0.4, 0.7), (0.0, 0.5)]);
    }
    if family == Family::Binomial && seed & WITH_TRIALS != 0 {
        modelled = modelled.with_trials(random);
    }
    (modelled.with_outcome(random), is_well_conditioned)
}

/// The table of this seed, and whether rounding must leave its models in no doubt.
fn table(random: &mut Generator, seed: u64) -> (Case, bool) {
    let cols = 1 + random.below(10);
    let (few_rows, many_rows) = (1 + random.below(2 * cols + 4), 2 * cols + 10 + random.below(150));
    let rows = random.pick(&[few_rows, 30, many_rows]);
    let (case, is_well_conditioned) = match seed % 8 {
        // Enough columns for several panels of the tree's tableaus, or for the general solver.
        0 if seed.is_multiple_of(64) => {
            let case = Case::plain(random, 8 + 3 * cols, 15 + cols).with_options(random);
            return (Case { max_size: 5, included: vec![3], excluded: vec![], ..case }, true);
        }
        0 => (Case::plain(random, rows, cols), true),
        1 => (Case::plain(random, 30, cols).with_offsets(random), false),
        2 | 3 => (Case::plain(random, rows, cols).with_dependencies(random), true),
        4 | 5 => {
            let digits = random.between(2.0, 12.0);
            (
                Case::plain(random, 30, cols.max(3)).with_near_dependencies(random, digits),
                digits < 3.5,
            )
        }
        _ => {
            let flaw = random.pick(&Flaw::ALL);
            let (table, response) = random.data(rows, cols, flaw);
            let columns = (0..cols).map(|col| table.column(col).to_vec()).collect();
            (Case::new(columns, response), false)
        }
    };
    (case.with_options(random), is_well_conditioned)
}
