//! Remarks on the table and the search.

use std::fmt;
use std::time::Duration;

use l0_core::notice::{Notice, plain};
use l0_core::{detail, warning};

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
    /// There are fewer than two rows for each column.
    FewRows {
        /// The number of rows.
        rows: usize,
        /// The number of candidate columns.
        columns: usize,
    },
    /// Because of the [few rows](Self::FewRows), more cautious defaults were used.
    FewRowsDefaults {
        /// The largest size that was allowed, if none was given.
        max_size: Option<usize>,
        /// Whether EBIC selected, since no criterion was given.
        is_extended: bool,
    },
    /// Some sizes below the largest have no model: none was found that beats a smaller one.
    SizesMissing {
        /// Those sizes, ascending.
        sizes: Vec<usize>,
    },
    /// No size was given and the table is large, so the list ends soon after the selected size.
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
    /// Counts vary more than the Poisson family allows, so it takes noise for effects.
    Overdispersion {
        /// Pearson's statistic over its degrees of freedom.
        ratio: f64,
    },
    /// A selected term differs from its usual value in only one or two rows.
    FewRowsInTerm {
        /// Its name.
        term: String,
    },
    /// A limit stopped the searches of some resamples.
    UnprovenResamples {
        /// How many are counted with their best model so far.
        unproven: usize,
        /// How many were not searched at all.
        skipped: usize,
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

impl Note {
    /// The note as data, for a front end.
    #[doc(hidden)]
    pub fn notice(&self) -> Notice {
        let list = |names: &[String]| format!("\"{}\"", names.join("\", \""));
        match self {
            Self::Constant { column } => {
                detail!("constant", "\"{column}\" is constant and was left out")
                    .about(format!("\"{column}\""), "columns are constant and were left out")
                    .omitting()
            }
            Self::Duplicate { column, of, left_out } => {
                let text = format!("\"{column}\" is a duplicate of \"{of}\" (up to units)");
                let pair = format!("\"{column}\" (of \"{of}\")");
                if !left_out {
                    return detail!("duplicate_kept", "{text}")
                        .about(pair, "columns are duplicates");
                }
                let notice = detail!("duplicate", "{text} and was left out").omitting();
                notice.about(pair, "columns are duplicates and were left out")
            }
            Self::Collinear { column, with } => {
                detail!("collinear", "\"{column}\" is collinear with {}", list(with))
                    .about(format!("\"{column}\""), "columns are collinear with others")
                    .advise("different models can then fit equally well")
            }
            Self::Redundant { column } => {
                let cause = "is included but is constant or collinear with other included columns";
                warning!("redundant", "\"{column}\" {cause}, so its coefficient is 0")
                    .about(format!("\"{column}\""), "included columns add nothing, and get 0")
            }
            Self::ConstantResponse => warning!("constant_response", "the response is constant"),
            Self::FewRows { rows, columns } => {
                detail!(
                    "few_rows",
                    "with {rows} rows for {columns} columns, large models fit the noise"
                )
            }
            Self::FewRowsDefaults { max_size, is_extended } => {
                let sizes = max_size.map(|size| (format!("sizes end at {size}"), "`max_size=`"));
                let criterion = is_extended.then(|| ("EBIC selects".into(), "`select=bic`"));
                let (done, options): (Vec<_>, Vec<_>) = sizes.into_iter().chain(criterion).unzip();
                warning!(
                    "cautious",
                    "there are few rows for the columns, so {}",
                    done.join(" and ")
                )
                .advise(format!("to change that, pass {}", options.join(" or ")))
            }
            Self::SizesMissing { sizes } => {
                let sizes = Vec::from_iter(sizes.iter().map(usize::to_string)).join(", ");
                detail!("gaps", "no model was found that beats a smaller one at size {sizes}")
            }
            Self::DefaultSize { max_size } => {
                detail!("default_size", "no size was given, so the list ends at size {max_size}")
            }
            Self::DefaultTimeLimit { limit } => {
                let seconds = limit.as_secs();
                detail!(
                    "default_time",
                    "no size or time limit was given, so the limit was {seconds} s"
                )
            }
            Self::NoLargerModel { size } => {
                detail!("no_larger", "there is no model above size {size}: no column can add to it")
            }
            Self::SizesNotReached { size } => {
                warning!("unreached", "the search stopped before it had a model above size {size}")
            }
            Self::ColumnsNotReached { searched: 0 } => {
                warning!("unprepared", "the run stopped while the table was being prepared")
                    .omitting()
            }
            Self::ColumnsNotReached { searched } => warning!(
                "unprepared",
                "there was no time to prepare the whole table, so only the {searched} columns \
                 most correlated with the response were searched"
            )
            .omitting(),
            Self::NoScore { criterion } => {
                warning!(
                    "no_score",
                    "too few rows or too little time for {criterion}, so BIC chose"
                )
            }
            Self::LargestSelected => warning!("largest", "the largest size searched was selected")
                .advise("a larger one may score better: raise `max_size=`"),
            Self::UnprovenFolds { folds } => {
                warning!("folds", "the search was not finished in {folds} cross-validation folds")
            }
            Self::LikelyOverfit { criterion, rows, candidates } => {
                let safer = if *criterion == Criterion::Ebic { "cv" } else { "ebic or cv" };
                let cause = format!("with {rows} rows for {candidates} candidates");
                warning!("overfit", "{cause}, {criterion} is likely to overfit")
                    .advise(format!("it is safer to set `select` to {safer}"))
            }
            Self::Overdispersion { ratio } => warning!(
                "overdispersion",
                "the counts vary {ratio:.1} times as much as Poisson's, so too many terms are \
                 selected and the intervals are too narrow"
            )
            .advise("`family=negative-binomial` allows for that"),
            Self::FewRowsInTerm { term } => {
                warning!("thin", "the selected term \"{term}\" rests on one or two rows")
                    .about(format!("\"{term}\""), "selected terms rest on one or two rows")
                    .advise("check those rows, or see `exclude=`")
            }
            Self::UnprovenResamples { unproven, skipped } => warning!(
                "resamples",
                "a limit left {unproven} resamples unproven, and {skipped} unsearched"
            )
            .advise("raise `time_limit=`"),
            Self::BinaryResponse => {
                warning!("binary", "the response is only 0 and 1, and was fitted by least squares")
                    .advise("for logistic regression, pass `family=binomial`")
            }
            Self::Separation { columns, .. } if columns.is_empty() => {
                warning!("separation", "separation: the intercept alone predicts without error")
            }
            Self::Separation { columns, size } => warning!(
                "separation",
                "separation by {}, first at size {size}: some rows are predicted without error, \
                 so the best coefficients are infinite and those shown are merely large",
                list(columns)
            )
            .about(
                columns.iter().map(|it| format!("\"{it}\"")).collect::<Vec<_>>().join(" + "),
                "sets of columns cause separation, so their best coefficients are infinite",
            )
            .advise("`ridge=` keeps them finite"),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.notice().spelled(plain))
    }
}
