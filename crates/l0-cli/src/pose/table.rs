//! The parts that a table's columns play, and the regression that they state.

use l0_io::{Outcome, Roles, Table};
use l0_request::regress::Request;
use l0_request::{apply, ensure, read, request};
use l0solve::{Error, Family, Regression};

type Names = Vec<String>;

request! {
    #[command(next_help_heading = "Columns")]
    #[allow(missing_docs)]
    Parts {
        /// Put these columns, indicators or products in every model
        #[arg(value_name = "A,B")]
        include: Vec<String> = read::text,
        /// Keep these columns, indicators or products out of every model
        #[arg(value_name = "A,B")]
        exclude: Vec<String> = read::text,
        /// Turn these columns into indicators, although they hold numbers
        #[arg(value_name = "A,B")]
        categorical: Vec<String> = read::text,
        /// Make this level its column's baseline; may be repeated [default: the first in sorted order]
        #[arg(value_name = "COLUMN=LEVEL")]
        reference: Vec<String> = read::text,
        /// Keep rows with missing predictors: a level is added, and a number becomes the median
        impute: bool = read::flag,
        /// Whether a text column's levels enter one by one, or as one term [default: levels]
        factors: Option<bool> = |it| read::choice(it, "a way", &[("levels", false), ("whole", true)]),
        /// Make these columns one term; may be repeated
        #[arg(long = "group", value_name = "A,B")]
        groups: Vec<Names> = read::texts,
        /// Add the product a:b of each pair of terms
        interactions: bool = read::flag,
        /// Multiply each row's squared residual, or deviance, by this column
        #[arg(value_name = "COLUMN")]
        weights: Option<String> = read::text,
        /// Add this column to the linear predictor; for counts, the logarithm of the exposure
        #[arg(value_name = "COLUMN")]
        offset: Option<String> = read::text,
        /// With --family cox: 1 where the target's time ended in the event, 0 where it was censored
        #[arg(value_name = "COLUMN")]
        event: Option<String> = read::text,
        /// With --family binomial: the target counts successes out of these
        #[arg(value_name = "COLUMN")]
        trials: Option<String> = read::text,
        /// Keep the rows with equal values in this column in one fold
        #[arg(value_name = "COLUMN")]
        fold_by: Option<String> = read::text,
    }
}

impl Parts {
    /// How to read a table for `request`.
    pub fn roles(&self, target: &str, request: &Request) -> Result<Roles, Error> {
        ensure(self.fold_by.is_none() || request.is_folded(), "`fold_by` needs `select=cv`")?;
        ensure(self.interactions || !request.hierarchy, "`hierarchy` needs `interactions=true`")?;
        ensure(
            request.size.and(request.max_size).is_none(),
            "give `size` or `max_size`, not both",
        )?;
        let is = |family| request.family == Some(family);
        ensure(self.event.is_none() || is(Family::Cox), "`event` needs `family=cox`")?;
        ensure(self.event.is_some() || !is(Family::Cox), "`family=cox` needs `event=`")?;
        ensure(self.trials.is_none() || is(Family::Binomial), "`trials` needs `family=binomial`")?;
        let is_dispersed = is(Family::NegativeBinomial);
        ensure(
            request.dispersion.is_none() || is_dispersed,
            "`dispersion` needs `family=negative-binomial`",
        )?;
        let (mut roles, parts) = (Roles::new(target), self.clone());
        roles.outcome = match request.family {
            Some(Family::Binomial) if self.trials.is_none() => Outcome::Classes,
            Some(Family::Binomial | Family::Poisson | Family::NegativeBinomial) => Outcome::Counts,
            _ => Outcome::Numbers,
        };
        (roles.weights, roles.offset, roles.fold_by) = (parts.weights, parts.offset, parts.fold_by);
        (roles.event, roles.trials) = (parts.event, parts.trials);
        (roles.reference, roles.impute) = (parts.reference, parts.impute);
        (roles.include, roles.exclude) = (parts.include, parts.exclude);
        (roles.categorical, roles.groups) = (parts.categorical, parts.groups);
        (roles.whole_factors, roles.products) = (parts.factors == Some(true), parts.interactions);
        Ok(roles)
    }

    /// The regression of a table that was read with these [`roles`](Self::roles).
    pub fn regression(&self, table: Table) -> Result<Regression, Error> {
        let mut regression = Regression::new(table.predictors, table.response)?
            .with_names(table.names)?
            .with_groups(table.groups)?
            .with_imputed(table.imputed)?;
        regression = apply(table.events, regression, Regression::with_events)?;
        regression = apply(table.trials, regression, Regression::with_trials)?;
        regression = apply(table.weights, regression, Regression::with_weights)?;
        regression = apply(table.offset, regression, Regression::with_offset)?;
        regression = apply(table.fold_labels, regression, Regression::with_fold_labels)?;
        if self.interactions {
            regression = regression.with_interactions()?;
        }
        let included = [table.included, products(&regression, &table.products[0])?].concat();
        let excluded = products(&regression, &table.products[1])?;
        regression.with_included(included)?.with_excluded(excluded)
    }
}

/// The columns of the products that are `wanted`, in any case and with their factors in any order.
fn products(regression: &Regression, wanted: &[String]) -> Result<Vec<usize>, Error> {
    let (names, terms) = (regression.names(), regression.terms());
    let mut columns = Vec::new();
    for typed in wanted {
        let (before, folded) = (columns.len(), typed.to_lowercase());
        let is_named = |a: &str, b: &str| {
            [format!("{a}:{b}"), format!("{b}:{a}")].iter().any(|it| it.to_lowercase() == folded)
        };
        for (term, [a, b]) in terms.iter().filter_map(|term| Some((term, term.parents?))) {
            let is_whole = is_named(&terms[a].name, &terms[b].name);
            columns.extend(term.columns.iter().filter(|&&column| {
                let sources = regression.sources(column);
                is_whole || is_named(&names[sources[0]], &names[sources[1]])
            }));
        }
        if columns.len() == before {
            let reason = format!(
                "there is no product {typed:?}; an excluded column has none, and a text column \
                 has one for each level unless factors are whole"
            );
            return Err(Error::invalid("interactions", reason));
        }
    }
    Ok(columns)
}
