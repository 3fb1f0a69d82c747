//! From a table's columns to the variables of a regression.

mod encoding;
mod groups;
mod roles;
mod target;
mod variables;

use l0_core::Matrix;

pub use encoding::{Encoding, Input, NewRows};
pub use roles::{Outcome, Roles};
pub(crate) use variables::{Laid, Variables};

use self::groups::Predictors;
use self::roles::{Named, split_lists};
use crate::error::{Result, counted, fail, quote};
use crate::grid::{Grid, Kind};

/// Missing predictors cost many rows if they cost one in this many.
const MANY_ROWS: usize = 10;

/// A table that is ready to fit: all numbers, all finite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// One column for each predictor. A text column gives an indicator for each level but the
    /// baseline, which by default is the first in sorted order.
    pub predictors: Matrix,
    /// The predictors' names, all different. Indicators are named `column=level`.
    pub names: Vec<String>,
    /// The target's name, as the table spells it.
    pub target: String,
    /// The target's values.
    pub response: Vec<f64>,
    /// The weights, if a column was named for them.
    pub weights: Option<Vec<f64>>,
    /// The predictors that [`Roles::include`] names, ascending.
    pub included: Vec<usize>,
    /// The number of rows left out because a column in use had no value there.
    pub dropped_rows: usize,
    /// How the table spells 0 and 1, if the target holds [classes](Outcome::Classes).
    pub classes: Option<[String; 2]>,
    /// The offsets, if a column was named for them.
    pub offset: Option<Vec<f64>>,
    /// Whether each time ended in the event, if a column was named for that.
    pub events: Option<Vec<bool>>,
    /// The trials, if a column was named for them.
    pub trials: Option<Vec<f64>>,
    /// The predictors that were [filled](Roles::impute) with their median, and in which rows.
    pub imputed: Vec<(usize, Vec<usize>)>,
    /// For each row, a number that stands for its value in [`Roles::fold_by`].
    pub fold_labels: Option<Vec<usize>>,
    /// The name and the predictors of each group.
    pub groups: Vec<(String, Vec<usize>)>,
    /// The products that are named to be included, and to be excluded.
    #[doc(hidden)]
    pub products: [Vec<String>; 2],
    #[doc(hidden)]
    pub encoding: Encoding,
}

pub(crate) fn build(grid: &mut Grid, roles: &Roles) -> Result<Table> {
    let target = grid.find(&roles.target)?;
    let [weights, offset, fold_by, event, trials] =
        [&roles.weights, &roles.offset, &roles.fold_by, &roles.event, &roles.trials]
            .map(|name| name.as_ref().map(|name| grid.find(name)).transpose());
    let (weights, offset, fold_by, event, trials) = (weights?, offset?, fold_by?, event?, trials?);
    let parts = [
        (Some(target), "the target"),
        (weights, "the weights"),
        (offset, "the offset"),
        (fold_by, "the labels of the folds"),
        (event, "the events"),
        (trials, "the trials"),
    ];
    let parts_of = |col: usize| parts.iter().filter(move |it| it.0 == Some(col)).map(|it| it.1);
    for col in parts.iter().filter_map(|part| part.0) {
        if let [first, second, ..] = Vec::from_iter(parts_of(col))[..] {
            fail!("{} cannot be both {first} and {second}", grid.describe(col));
        }
    }
    let included = Named::find(grid, &roles.include, roles.products)?;
    let excluded = Named::find(grid, &roles.exclude, roles.products)?;
    let categorical = split_lists(grid, &roles.categorical).map(|name| grid.find(name));
    let mut categorical = categorical.collect::<Result<Vec<_>>>()?;
    let baselines = roles::baselines(grid, &roles.reference)?;
    categorical.extend(baselines.iter().map(|baseline| baseline.0));
    let other_part =
        |col| parts_of(col).next().or(excluded.columns.contains(&col).then_some("excluded"));
    if let Some((col, part)) = included.columns.iter().find_map(|&it| Some((it, other_part(it)?))) {
        fail!("{} cannot be included: it is {part}", grid.describe(col));
    }
    if let Some((col, part)) = baselines.iter().find_map(|it| Some((it.0, other_part(it.0)?))) {
        fail!("{} cannot have a reference: it is {part}", grid.describe(col));
    }

    let mut variables = Variables::new(grid.rows);
    variables.baselines = baselines.iter().map(|&(col, level)| (col, level.into())).collect();
    variables.imputes = roles.impute;
    let (response, classes) = target::take(grid, &mut variables, target, roles.outcome)?;
    let weight_values = weights.map(|col| variables.take_finite(grid, col)).transpose()?;
    if let (Some(col), Some(values)) = (weights, &weight_values)
        && let Some(row) = values.iter().position(|&weight| weight < 0.0)
    {
        fail!("{}: the weight {} is negative", grid.place(row, col), values[row]);
    }
    let offsets = offset.map(|col| variables.take_finite(grid, col)).transpose()?;
    let labels = fold_by.map(|col| variables.take_labels(grid, col)).transpose()?;
    let events = event.map(|col| target::take_events(grid, &mut variables, col)).transpose()?;
    let trials =
        trials.map(|col| target::take_trials(grid, &mut variables, col, &response)).transpose()?;
    let weighed = weight_values.iter().flatten().enumerate();
    variables.weightless = weighed.filter(|it| *it.1 == 0.0).map(|it| it.0).collect();
    let (usable, mut row_labels) = (variables.kept_rows(), None);
    for col in (0..grid.columns.len()).filter(|&col| other_part(col).is_none()) {
        let kind = if categorical.contains(&col) { Kind::Category } else { kind(grid, col)? };
        if let (Kind::Ignored(reason), true) = (&kind, included.columns.contains(&col)) {
            fail!("{} cannot be included: it {reason}", grid.describe(col));
        }
        if matches!(kind, Kind::Ignored(_)) && grid.columns[col].is_filled && row_labels.is_none() {
            row_labels = Some(Input::of_numbers(grid, col));
        }
        variables.add(grid, col, kind)?;
    }

    let dropped_rows = note_dropped_rows(grid, &variables, usable)?;
    let response: Vec<f64> = variables.kept(response).collect();
    if let Some(classes) = classes.as_ref().filter(|_| response.iter().all(|&y| y == response[0])) {
        let (column, class) = (grid.describe(target), quote(&classes[response[0] as usize]));
        fail!("{column} is {class} in every row that has no missing value");
    }
    let events = events.map(|events| variables.kept(events).collect());
    let [weights, offsets, trials] =
        [weight_values, offsets, trials].map(|it| Some(variables.kept(it?).collect()));
    let fold_labels = labels.map(|(labels, _)| variables.kept(labels).flatten().collect());
    let Laid { matrix, names, inputs, imputed } =
        variables.into_matrix(grid, &excluded.indicators)?;
    let predictors = Predictors::new(&names, &inputs);
    let forced = predictors.find(&included)?;
    Ok(Table {
        groups: predictors.groups(grid, roles, &forced)?,
        predictors: matrix,
        names,
        target: grid.name(target),
        response,
        weights,
        included: forced,
        dropped_rows,
        classes,
        offset: offsets,
        events,
        trials,
        imputed,
        fold_labels,
        products: [included.products, excluded.products],
        encoding: Encoding {
            inputs,
            offset: offset.map(|col| Input::of_numbers(grid, col)),
            labels: row_labels,
            unnamed: grid.header.is_none().then_some((grid.columns.len(), target)),
        },
    })
}

/// A predictor's kind. A table may hold columns that would be errors in a matrix.
fn kind(grid: &Grid, col: usize) -> Result<Kind> {
    let column = &grid.columns[col];
    let is_unnamed = grid.header.as_ref().is_some_and(|names| names[col].is_empty());
    let is_sound = column.errors.is_none() && column.unreadable.is_none();
    if column.words.is_none() && is_sound && column.numbers().next().is_none() {
        Ok(Kind::Ignored("has no values"))
    } else if is_unnamed && col > 0 {
        Ok(Kind::Ignored("has no name"))
    } else {
        grid.kind(col).map_err(|fault| fault.advise("or see `exclude=` and `categorical=`"))
    }
}

/// `usable` rows lack nothing but predictors.
fn note_dropped_rows(grid: &mut Grid, variables: &Variables, usable: usize) -> Result<usize> {
    let dropped = grid.rows - variables.kept_rows();
    let mut gaps = variables.gaps().to_vec();
    gaps.sort_by_key(|gap| std::cmp::Reverse(gap.count));
    let worst =
        gaps.iter().take(5).map(|gap| format!("{} in {}", gap.count, quote(&grid.name(gap.col))));
    let worst = worst.collect::<Vec<_>>().join(", ") + if gaps.len() > 5 { ", …" } else { "" };
    let is_costly = MANY_ROWS * (usable - variables.kept_rows()) >= grid.rows;
    let advice = if is_costly {
        "keep them with `impute=true`, or leave columns out with `exclude=`"
    } else {
        ""
    };
    if dropped == grid.rows {
        fail!("every row has a missing value ({worst})"; advice);
    } else if dropped > 0 {
        let rows = counted(dropped, "row");
        grid.notes.push(
            warning!("dropped", "dropped {rows} of {} with missing values ({worst})", grid.rows)
                .advise(advice)
                .omitting(),
        );
    }
    Ok(dropped)
}
