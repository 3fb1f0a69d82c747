//! Which part of a convolution was recorded.

use std::fmt;
use std::str::FromStr;

use l0_core::Error;

/// Which part of the convolution was recorded, as in NumPy's `convolve(x, kernel, mode)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// x is as long as the signal, and a spike sits under the middle of its kernel.
    #[default]
    Same,
    /// The whole convolution: x is shorter than the signal, by the kernel's length less one.
    Full,
    /// Only where the kernel lies wholly over x: x is longer than the signal, by as much.
    Valid,
    /// The start of the convolution: x is as long as the signal, and a kernel begins at its spike.
    /// The kernel may be longer than the signal.
    Causal,
}

impl Mode {
    /// The mode's name, which [`str::parse`] accepts.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Full => "full",
            Self::Valid => "valid",
            Self::Causal => "causal",
        }
    }

    /// The length of x.
    pub(crate) fn variables(self, samples: usize, taps: usize) -> usize {
        match self {
            Self::Same | Self::Causal => samples,
            Self::Full => samples + 1 - taps,
            Self::Valid => samples + taps - 1,
        }
    }

    /// How many samples of the whole convolution come before the signal's first.
    pub(crate) fn skipped(self, taps: usize) -> usize {
        match self {
            Self::Same => (taps - 1) / 2,
            Self::Full | Self::Causal => 0,
            Self::Valid => taps - 1,
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = [Self::Same, Self::Full, Self::Valid, Self::Causal]
            .into_iter()
            .find(|m| m.as_str() == name);
        known.ok_or_else(|| {
            Error::invalid("mode", format!("must be same, full, valid or causal; got {name:?}"))
        })
    }
}
