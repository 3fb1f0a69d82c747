//! The settings that suit each kind of recording.

use std::fmt;
use std::str::FromStr;

use l0_core::{Bounds, Error};

use super::baseline::Baseline;
use super::event::Vary;
use crate::kernel::shape::Shape;

/// A kind of recording, for [`Trace::with_preset`](crate::Trace::with_preset).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Non-negative spikes on a drifting baseline.
    Calcium,
    /// Dense reflectors. The noise is read from the spectrum, and all traces share it and a kernel.
    Seismic,
    /// Events of any phase, masked clipping and a constant baseline.
    Ultrasound,
    /// Non-negative events of any width and tail, on a drifting baseline.
    Peaks,
}

impl Preset {
    /// The name that [`str::parse`] accepts.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Calcium => "calcium",
            Self::Seismic => "seismic",
            Self::Ultrasound => "ultrasound",
            Self::Peaks => "peaks",
        }
    }

    /// The shape to estimate if no kernel is given. An ultrasonic pulse must be.
    pub fn shape(self) -> Option<Shape> {
        match self {
            Self::Calcium => Some(Shape::Decay(None)),
            Self::Seismic => Some(Shape::Ricker(None)),
            Self::Ultrasound => None,
            Self::Peaks => Some(Shape::Gaussian(None)),
        }
    }

    pub(super) fn baseline(self) -> Baseline {
        match self {
            Self::Calcium | Self::Peaks => Baseline::Drift,
            Self::Seismic => Baseline::None,
            Self::Ultrasound => Baseline::Constant,
        }
    }

    pub(super) fn bounds(self) -> Bounds {
        match self {
            Self::Calcium | Self::Peaks => Bounds::auto().nonnegative(),
            Self::Seismic | Self::Ultrasound => Bounds::auto(),
        }
    }

    pub(crate) fn events(self) -> Option<Vary> {
        match self {
            Self::Calcium | Self::Seismic => None,
            Self::Ultrasound => Some(Vary::default().with_phase()),
            Self::Peaks => Some(Vary::default().with_width().with_tail()),
        }
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = [Self::Calcium, Self::Seismic, Self::Ultrasound, Self::Peaks];
        all.into_iter().find(|it| it.as_str() == name).ok_or_else(|| {
            let reason = format!("must be calcium, seismic, ultrasound or peaks; got {name:?}");
            Error::invalid("preset", reason)
        })
    }
}
