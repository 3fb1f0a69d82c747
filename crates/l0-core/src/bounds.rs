//! The box that the coefficients must stay in.

use crate::Error;

/// One side of the box: the same for every variable, or one value each.
#[derive(Clone, Debug, PartialEq)]
enum Side {
    All(f64),
    Each(Vec<f64>),
}

/// Limits `lower ≤ x ≤ upper`, in the units of the matrix as given. Zero is always allowed.
///
/// A side that is not stated is either open ([`Bounds::none`]) or chosen by the solver
/// ([`Bounds::auto`], the default).
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    lower: Option<Side>,
    upper: Option<Side>,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::auto()
    }
}

impl Bounds {
    /// The solver looks for solutions with no box. It proves the result with none where that is
    /// cheap, and otherwise inside a box that it sets well outside the solution.
    pub fn auto() -> Self {
        Self { lower: None, upper: None }
    }

    /// No limits.
    pub fn none() -> Self {
        Self::symmetric(f64::INFINITY)
    }

    /// `|x_i| ≤ radius` for every variable.
    pub fn symmetric(radius: f64) -> Self {
        Self { lower: Some(Side::All(-radius)), upper: Some(Side::All(radius)) }
    }

    /// Whether the solver chooses a side.
    #[doc(hidden)]
    pub fn is_chosen(&self) -> bool {
        self.lower.is_none() || self.upper.is_none()
    }

    /// Replaces the lower side by `x ≥ 0`.
    #[must_use]
    pub fn nonnegative(self) -> Self {
        self.with_lower(0.0)
    }

    /// Replaces the lower side by one value, at most 0, for every variable.
    #[must_use]
    pub fn with_lower(self, lower: f64) -> Self {
        Self { lower: Some(Side::All(lower)), ..self }
    }

    /// Replaces the upper side by one value, at least 0, for every variable.
    #[must_use]
    pub fn with_upper(self, upper: f64) -> Self {
        Self { upper: Some(Side::All(upper)), ..self }
    }

    /// Replaces the lower side by one value, at most 0, per variable.
    #[must_use]
    pub fn with_lower_each(self, lower: Vec<f64>) -> Self {
        Self { lower: Some(Side::Each(lower)), ..self }
    }

    /// Replaces the upper side by one value, at least 0, per variable.
    #[must_use]
    pub fn with_upper_each(self, upper: Vec<f64>) -> Self {
        Self { upper: Some(Side::Each(upper)), ..self }
    }

    /// A variable's lower limit, possibly −∞, or `None` if the solver chooses it.
    ///
    /// # Panics
    /// If limits were given per variable and `variable` is past their end.
    pub fn lower(&self, variable: usize) -> Option<f64> {
        self.lower.as_ref().map(|side| side.at(variable))
    }

    /// A variable's upper limit, possibly ∞, or `None` if the solver chooses it.
    ///
    /// # Panics
    /// If limits were given per variable and `variable` is past their end.
    pub fn upper(&self, variable: usize) -> Option<f64> {
        self.upper.as_ref().map(|side| side.at(variable))
    }

    /// Checks that these bounds suit a problem with so many variables.
    ///
    /// # Errors
    /// If a side has the wrong length, holds NaN, or excludes zero.
    pub fn validate(&self, variables: usize) -> Result<(), Error> {
        let sides = [(&self.upper, "upper bound", 1.0), (&self.lower, "lower bound", -1.0)];
        for (side, what, sign) in sides {
            let limit = if sign > 0.0 { "at least" } else { "at most" };
            let refuse = |value: f64, place: String| {
                let reason =
                    format!("must be {limit} 0, so that x can be zero; got {value}{place}");
                Err(Error::invalid(what, reason))
            };
            let is_bad = |value: f64| value.is_nan() || sign * value < 0.0;
            match side {
                Some(Side::All(value)) if is_bad(*value) => return refuse(*value, String::new()),
                Some(Side::Each(values)) if values.len() != variables => {
                    let (found, expected) = (values.len(), variables);
                    return Err(Error::Length { what, found, expected, dimension: "columns" });
                }
                Some(Side::Each(values)) => {
                    if let Some(index) = values.iter().position(|&value| is_bad(value)) {
                        return refuse(values[index], format!(" for column {}", index + 1));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Side {
    fn at(&self, variable: usize) -> f64 {
        match self {
            Self::All(value) => *value,
            Self::Each(values) => values[variable],
        }
    }
}
