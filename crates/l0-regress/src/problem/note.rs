//! Remarks on the table and the search.

use std::fmt;
use std::time::Duration;

use super::criterion::Criterion;

/// Something the user should know about a regression. `Display` gives it as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// A column does not vary (with no intercept: it is all zero), so it explains nothing.
    Constant {
        /// Its name.
        column: String,
    },
    /// A column equals another up to scale and offset.
    Duplicate {
        /// Its name.
        column: String,
        /// The name of the other.
        of: String,
        /// Whether it was left out, as it is unless a ridge or a bound tells the two apart.
        left_out: bool,
    },
    /// A column is a linear combination of others. It stays a candidate.
    Collinear {
        /// Its name.
        column: String,
        /// The names of the others.
        with: Vec<String>,
    },
    /// An included column adds nothing to those included before it, and gets coefficient 0.
    Redundant {
        /// Its name.
        column: String,
    },
    /// The response does not vary, so every model fits exactly.
    ConstantResponse,
    /// There are too few rows to fit all the columns and still estimate the noise.
    FewRows {
        /// The number of rows.
        rows: usize,
        /// The number of candidate columns.
        columns: usize,
    },
    /// No size was given and the table is large, so a largest size was chosen.
    DefaultSize {
        /// That size.
        max_size: usize,
    },
    /// No size or time limit was given, so a time limit was chosen.
    DefaultTimeLimit {
        /// That limit.
        limit: Duration,
    },
    /// Larger sizes were asked for, but no further column is independent or, within the bounds,
    /// improves the fit.
    NoLargerModel {
        /// The largest size with a model.
        size: usize,
    },
    /// The search stopped before it had a model of every size.
    SizesNotReached {
        /// The largest size with a model.
        size: usize,
    },
    /// A limit came before the whole table was prepared, so only some candidates were searched.
    ColumnsNotReached {
        /// How many: those most correlated with the response.
        searched: usize,
    },
    /// No model has a score under the criterion, for want of rows or time, so BIC chose instead.
    NoScore {
        /// The criterion that was asked for.
        criterion: Criterion,
    },
    /// The largest size searched was selected, so a larger one might score better still.
    LargestSelected,
    /// A limit stopped the search inside some folds, whose best models so far were used.
    UnprovenFolds {
        /// How many folds.
        folds: usize,
    },
    /// With so few rows for so many candidates, the criterion is expected to select at least one
    /// that has no effect.
    LikelyOverfit {
        /// The criterion.
        criterion: Criterion,
        /// The number of rows.
        rows: usize,
        /// The number of candidate terms.
        candidates: usize,
    },
    /// The response is only 0 and 1, and no family was stated.
    BinaryResponse,
    /// Some columns predict part of the response without error, so the deviance of a model that
    /// holds them falls for ever as their coefficients grow.
    Separation {
        /// Their names; none if the intercept is enough.
        columns: Vec<String>,
        /// The smallest size at which a listed model has them.
        size: usize,
    },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant { column } => write!(f, "\"{column}\" is constant and was left out"),
            Self::Duplicate { column, of, left_out } => {
                let outcome = if *left_out { " and was left out" } else { "" };
                write!(f, "\"{column}\" is a duplicate of \"{of}\" (up to units){outcome}")
            }
            Self::Collinear { column, with } => write!(
                f,
                "\"{column}\" is collinear with \"{}\", so different models can fit equally well",
                with.join("\", \"")
            ),
            Self::Redundant { column } => write!(
                f,
                "\"{column}\" is included but is constant or collinear with other included \
                 columns, so its coefficient is 0"
            ),
            Self::ConstantResponse => f.write_str("the response is constant"),
            Self::FewRows { rows, columns } => write!(
                f,
                "with {rows} rows for {columns} columns, large models fit the noise; \
                 cross-validation chooses the size more reliably than the other criteria"
            ),
            Self::DefaultSize { max_size } => {
                write!(f, "no size was given, so sizes up to {max_size} were searched")
            }
            Self::DefaultTimeLimit { limit } => write!(
                f,
                "no size or time limit was given, so the time limit was {} s",
                limit.as_secs()
            ),
            Self::NoLargerModel { size } => {
                write!(f, "there is no model above size {size}: no further column can add to it")
            }
            Self::SizesNotReached { size } => {
                write!(f, "the search stopped before it had a model above size {size}")
            }
            Self::ColumnsNotReached { searched: 0 } => {
                f.write_str("the run stopped while the table was being prepared, before any search")
            }
            Self::ColumnsNotReached { searched } => write!(
                f,
                "there was no time to prepare the whole table, so only the {searched} columns \
                 most correlated with the response were searched"
            ),
            Self::NoScore { criterion } => {
                write!(
                    f,
                    "there were too few rows or too little time for {criterion}, so BIC chose"
                )
            }
            Self::LargestSelected => {
                f.write_str("the largest size searched was selected; a larger one may score better")
            }
            Self::UnprovenFolds { folds } => {
                write!(f, "the search was not finished in {folds} of the cross-validation folds")
            }
            Self::LikelyOverfit { criterion, rows, candidates } => write!(
                f,
                "with {rows} rows for {candidates} candidates, {criterion} is likely to overfit; \
                 selecting by {} is safer",
                if *criterion == Criterion::Ebic { "cv" } else { "ebic or cv" }
            ),
            Self::BinaryResponse => f.write_str(
                "the response is only 0 and 1, and was fitted by least squares; for logistic \
                 regression choose the binomial family (--family binomial)",
            ),
            Self::Separation { columns, .. } if columns.is_empty() => {
                f.write_str("separation: the intercept alone predicts the response without error")
            }
            Self::Separation { columns, size } => write!(
                f,
                "separation by \"{}\", first at size {size}: some rows are predicted without \
                 error, so the best coefficients are infinite and those shown are merely large; \
                 a ridge (--ridge) keeps them finite",
                columns.join("\", \"")
            ),
        }
    }
}
