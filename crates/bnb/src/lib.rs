//! Generic branch and bound over binary decisions, on one thread or many.
//!
//! Implement [`Relaxation`] for a minimisation problem and hand it to [`Search::run`]. The
//! [`Selection`] and [`Branching`] rules can be replaced. `examples/knapsack` is a complete
//! program.

mod branching;
mod limits;
mod node;
mod outcome;
mod pool;
mod relaxation;
mod search;
mod selection;
mod settings;
mod shared;
mod worker;

pub use branching::{Branching, Candidate, LargestMagnitude, MostFractional};
pub use limits::{Cancel, Progress, Stop};
pub use node::{Decision, Node};
pub use outcome::Outcome;
pub use relaxation::{Evaluation, Relaxation, Visit};
pub use search::Search;
pub use selection::{BestBound, BestBoundWithDives, DepthFirst, Descent, Selection};
