//! The options of `l0solve regress` that say which models to look for.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use l0_io::Roles;
use l0solve::{Criterion, Family, Regression};

use crate::args::{count, positive_count};
use crate::pose::table::outcome_of;

#[derive(Args)]
#[command(next_help_heading = "Models")]
pub struct ModelArgs {
    /// How the target is distributed [default: gaussian]
    #[arg(long, value_enum, ignore_case = true)]
    family: Option<Distribution>,
    /// Find the best model of every size up to K [default: every size, unless the table is large]
    #[arg(long, value_name = "K", value_parser = count)]
    max_size: Option<usize>,
    /// Find the best model of this size only
    #[arg(long, value_name = "K", value_parser = count, conflicts_with = "max_size")]
    size: Option<usize>,
    /// Find the N best models of each size
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = positive_count)]
    best: usize,
    /// How to choose among the sizes
    #[arg(long, value_enum, default_value_t = Selection::Bic, ignore_case = true)]
    select: Selection,
    /// The number of folds of --select cv [default: 10]
    #[arg(long, value_name = "N", value_parser = count)]
    folds: Option<usize>,
    /// Keep the rows with equal values in this column in one fold
    #[arg(long, value_name = "COLUMN")]
    fold_by: Option<String>,
    /// Decides which rows share a fold [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    /// Put these columns, indicators or products in every model
    #[arg(long, value_name = "A,B")]
    include: Vec<String>,
    /// Keep these columns, indicators or products out of every model
    #[arg(long, value_name = "A,B")]
    exclude: Vec<String>,
    /// Turn these columns into indicators, although they hold numbers
    #[arg(long, value_name = "A,B")]
    categorical: Vec<String>,
    /// Whether a text column's levels enter one by one, or as one term
    #[arg(long, value_enum, default_value_t = Factors::Levels, ignore_case = true)]
    factors: Factors,
    /// Make these columns one term; may be repeated
    #[arg(long, value_name = "A,B")]
    group: Vec<String>,
    /// Add the product a:b of each pair of terms
    #[arg(long)]
    pub interactions: bool,
    /// Let a product enter only with both of its parents
    #[arg(long, requires = "interactions")]
    hierarchy: bool,
    /// Multiply each row's squared residual, or deviance, by this column
    #[arg(long, value_name = "COLUMN")]
    weights: Option<String>,
    /// Add this column to the linear predictor; for counts, the logarithm of the exposure
    #[arg(long, value_name = "COLUMN")]
    offset: Option<String>,
    /// Fit through the origin
    #[arg(long)]
    no_intercept: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Distribution {
    Gaussian,
    Binomial,
    Poisson,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Selection {
    Bic,
    Ebic,
    Aic,
    Cp,
    Adjr2,
    Cv,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Factors {
    Levels,
    Whole,
}

impl ModelArgs {
    /// The parts that the table's columns play.
    pub fn roles(&self, target: &str) -> Result<Roles> {
        let is_folded = self.select == Selection::Cv;
        ensure!(is_folded || self.folds.is_none(), "--folds needs --select cv");
        ensure!(is_folded || self.fold_by.is_none(), "--fold-by needs --select cv");
        let mut roles = Roles::new(target);
        roles.outcome = outcome_of(self.family());
        roles.weights = self.weights.clone();
        roles.offset = self.offset.clone();
        roles.fold_by = self.fold_by.clone();
        roles.include = self.include.clone();
        roles.exclude = self.exclude.clone();
        roles.categorical = self.categorical.clone();
        roles.groups = self.group.iter().map(|list| vec![list.clone()]).collect();
        roles.whole_factors = self.factors == Factors::Whole;
        roles.products = self.interactions;
        Ok(roles)
    }

    /// Sets what the roles do not.
    pub fn apply(&self, regression: Regression) -> Result<Regression> {
        let mut regression = regression
            .with_intercept(!self.no_intercept)
            .with_hierarchy(self.hierarchy)
            .with_best(self.best)?
            .with_criterion(self.criterion())?;
        regression = self.family().into_iter().try_fold(regression, Regression::with_family)?;
        regression = self.max_size.into_iter().fold(regression, Regression::with_max_size);
        Ok(self.size.into_iter().fold(regression, Regression::with_size))
    }

    fn family(&self) -> Option<Family> {
        self.family.map(|family| match family {
            Distribution::Gaussian => Family::Gaussian,
            Distribution::Binomial => Family::Binomial,
            Distribution::Poisson => Family::Poisson,
        })
    }

    fn criterion(&self) -> Criterion {
        match self.select {
            Selection::Bic => Criterion::Bic,
            Selection::Ebic => Criterion::Ebic,
            Selection::Aic => Criterion::Aic,
            Selection::Cp => Criterion::Cp,
            Selection::Adjr2 => Criterion::AdjustedR2,
            Selection::Cv => Criterion::CrossValidation {
                folds: self.folds.unwrap_or(10),
                seed: self.seed.unwrap_or(0),
            },
        }
    }
}
