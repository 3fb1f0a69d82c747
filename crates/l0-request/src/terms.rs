//! What is minimised, and over which box.

use l0solve::{Bounds, Error, Sparsity};

use crate::read::{self, Read};
use crate::{Stated, Value, ensure, request};

request! {
    #[command(next_help_heading = "Sparsity (one of)")]
    Goal {
        /// Minimise ½‖y − Ax‖² with at most K non-zeros
        #[arg(value_name = "K")]
        max_nonzeros: Option<usize> = read::count,
        /// Minimise ½‖y − Ax‖² + MU for each non-zero; MU is on the scale of the halved misfit
        #[arg(value_name = "MU", allow_hyphen_values = true)]
        penalty: Option<f64> = read::amount,
        /// Minimise the non-zeros with ½‖y − Ax‖² ≤ EPS; EPS is on the scale of the halved misfit
        #[arg(value_name = "EPS", allow_hyphen_values = true)]
        max_error: Option<f64> = |it| read::within(it, f64::is_finite, "a finite number"),
    }
}

impl Goal {
    pub fn stated(&self) -> Result<Option<Sparsity>, Error> {
        let all = [
            self.max_nonzeros.map(Sparsity::MaxNonzeros),
            self.penalty.map(Sparsity::Penalty),
            self.max_error.map(Sparsity::MaxError),
        ];
        let is_one = all.iter().flatten().count() <= 1;
        ensure(is_one, "give only one of `max_nonzeros`, `penalty` and `max_error`")?;
        Ok(all.into_iter().flatten().next())
    }

    pub fn required(&self) -> Result<Sparsity, Error> {
        let advice = "give one of `max_nonzeros`, `penalty` and `max_error`";
        self.stated()?.ok_or_else(|| Error::Usage(advice.into()))
    }
}

request! {
    #[command(next_help_heading = "Coefficients")]
    Limits {
        /// Keep every |x_i| ≤ M [default: auto; in regress, none where that can be proven]
        ///
        /// auto looks for solutions with no box. It proves the result with none where that is cheap,
        /// and otherwise inside a box that lies well outside the solution.
        #[arg(value_name = "M|auto|none", allow_hyphen_values = true)]
        bound: Option<Bounds> = bound,
        /// The lower limit, at most 0: a number, or a file with one for each variable
        #[arg(value_name = "NUMBER|FILE", allow_hyphen_values = true)]
        lower: Option<Stated<PerColumn>> = per_column,
        /// The upper limit, at least 0: a number, or a file with one for each variable
        #[arg(value_name = "NUMBER|FILE")]
        upper: Option<Stated<PerColumn>> = per_column,
        /// Keep every x_i ≥ 0
        #[arg(num_args = 0, default_missing_value = "true")]
        nonnegative: Option<bool> = read::flag,
        /// Add ½·RHO·‖x‖² to the misfit
        #[arg(value_name = "RHO", allow_hyphen_values = true)]
        ridge: Option<f64> = read::amount,
    }
}

/// A number for all the columns, or one for each.
#[derive(Clone, Debug)]
pub enum PerColumn {
    All(f64),
    Each(Vec<f64>),
}

pub(crate) fn per_column(value: Value) -> Read<Stated<PerColumn>> {
    match read::number(value.clone()) {
        Ok(all) => Ok(Stated::of(PerColumn::All(all))),
        Err(_) => Stated::read(value, |each| read::numbers(each).map(PerColumn::Each)),
    }
}

fn bound(value: Value) -> Read<Bounds> {
    let named = [("auto", None), ("none", Some(f64::INFINITY))];
    let radius = read::choice(value.clone(), "a box", &named).or_else(|_| {
        read::within(value, |it| it >= 0.0, "a number that is at least 0, auto or none").map(Some)
    })?;
    Ok(radius.map_or(Bounds::auto(), Bounds::symmetric))
}

impl Limits {
    pub fn is_nonnegative(&self) -> bool {
        self.nonnegative == Some(true)
    }

    /// What `bound`, `lower` and `upper` make of `default`, if any of them is given.
    pub fn stated(&self, default: Bounds) -> Result<Option<Bounds>, Error> {
        let is_one = !self.is_nonnegative() || self.lower.is_none();
        ensure(is_one, "give either `nonnegative` or `lower`, not both")?;
        let [lower, upper] = [&self.lower, &self.upper].map(|it| it.as_ref().map(Stated::values));
        let mut bounds = self.bound.clone().unwrap_or(default);
        bounds = lower.into_iter().fold(bounds, |bounds, lower| match lower {
            PerColumn::All(all) => bounds.with_lower(*all),
            PerColumn::Each(each) => bounds.with_lower_each(each.clone()),
        });
        bounds = upper.into_iter().fold(bounds, |bounds, upper| match upper {
            PerColumn::All(all) => bounds.with_upper(*all),
            PerColumn::Each(each) => bounds.with_upper_each(each.clone()),
        });
        Ok((self.bound.is_some() || lower.or(upper).is_some()).then_some(bounds))
    }

    /// The box, with the solver choosing any side that is not stated.
    pub fn bounds(&self) -> Result<Bounds, Error> {
        let bounds = self.stated(Bounds::auto())?.unwrap_or_default();
        Ok(if self.is_nonnegative() { bounds.nonnegative() } else { bounds })
    }
}
