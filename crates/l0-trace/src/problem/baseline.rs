//! What lies under the spikes.

use std::fmt;
use std::str::FromStr;

use l0_core::Error;

/// What the signal holds beside spikes and noise. It is fitted with the spikes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// Nothing.
    #[default]
    None,
    /// An offset.
    Constant,
    /// A smooth curve that changes far more slowly than the kernel does.
    Drift,
}

impl Baseline {
    /// The name that [`str::parse`] accepts.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Constant => "constant",
            Self::Drift => "drift",
        }
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl FromStr for Baseline {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known =
            [Self::None, Self::Constant, Self::Drift].into_iter().find(|it| it.as_str() == name);
        known.ok_or_else(|| {
            Error::invalid("baseline", format!("must be none, constant or drift; got {name:?}"))
        })
    }
}
