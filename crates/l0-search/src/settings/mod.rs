//! What a caller chooses, and the clock that enforces it.

mod acceleration;
mod clock;
mod limits;

pub use acceleration::{Acceleration, Accelerations};
pub use clock::Clock;
pub use limits::{Algorithm, Settings};
