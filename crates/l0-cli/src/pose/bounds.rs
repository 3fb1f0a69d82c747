//! Limits on the coefficients.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use l0_io::ColumnIndex;
use l0solve::Bounds;

use crate::args::{FileRole, nonnegative};
use crate::session::Session;

#[derive(Args)]
#[command(next_help_heading = "Coefficients")]
pub struct BoundArgs {
    /// Keep every |x_i| ≤ M [default: auto; in regress, none where that can be proven]
    ///
    /// auto looks for solutions with no box. It proves the result with none where that is cheap,
    /// and otherwise inside a box that lies well outside the solution.
    #[arg(long, value_name = "M|auto|none", value_parser = bound, allow_hyphen_values = true)]
    bound: Option<Bounds>,
    /// The lower limit, at most 0: a number, or a file with one for each variable
    #[arg(long, value_name = "NUMBER|FILE", allow_hyphen_values = true)]
    pub lower: Option<PathBuf>,
    /// The upper limit, at least 0: a number, or a file with one for each variable
    #[arg(long, value_name = "NUMBER|FILE")]
    upper: Option<PathBuf>,
    /// Keep every x_i ≥ 0
    #[arg(long, conflicts_with = "lower")]
    pub nonnegative: bool,
    /// Add ½·RHO·‖x‖² to the misfit
    #[arg(long, value_name = "RHO", default_value_t = 0.0, value_parser = nonnegative)]
    #[arg(allow_hyphen_values = true)]
    pub ridge: f64,
}

impl BoundArgs {
    /// The box, with the solver choosing any side that is not stated.
    pub fn read(&self, session: &mut Session<'_>, variables: &ColumnIndex) -> Result<Bounds> {
        let bounds = self.read_stated(session, variables, Bounds::auto())?.unwrap_or_default();
        Ok(if self.nonnegative { bounds.nonnegative() } else { bounds })
    }

    /// What `--bound`, `--lower` and `--upper` make of `default`, if any of them is given.
    pub fn read_stated(
        &self,
        session: &mut Session<'_>,
        variables: &ColumnIndex,
        default: Bounds,
    ) -> Result<Option<Bounds>> {
        if self.bound.is_none() && self.lower.is_none() && self.upper.is_none() {
            return Ok(None);
        }
        let mut bounds = self.bound.clone().unwrap_or(default);
        let mut each = |file| session.read_each(file, FileRole::Other, variables);
        if let Some(lower) = &self.lower {
            bounds = match number(lower) {
                Some(all) => bounds.with_lower(all),
                None => bounds.with_lower_each(each(lower)?),
            };
        }
        if let Some(upper) = &self.upper {
            bounds = match number(upper) {
                Some(all) => bounds.with_upper(all),
                None => bounds.with_upper_each(each(upper)?),
            };
        }
        Ok(Some(bounds))
    }
}

fn number(argument: &Path) -> Option<f64> {
    argument.to_str()?.parse().ok()
}

fn bound(text: &str) -> Result<Bounds, &'static str> {
    match (&text.to_lowercase()[..], text.parse::<f64>()) {
        ("auto", _) => Ok(Bounds::auto()),
        ("none", _) => Ok(Bounds::none()),
        (_, Ok(radius)) if radius >= 0.0 => Ok(Bounds::symmetric(radius)),
        _ => Err("it must be a number that is at least 0, auto or none"),
    }
}
