//! The problem as the search sees it.
//!
//! Throughout the search, G is the Gram matrix, q = Aᵀy, the *correlations* are c = q − Gx, and
//! the *error* is f(x) = constant − qᵀx + ½xᵀGx + ½Σρ_i·x_i². A node *forces* some variables into
//! the support, excludes some, and leaves the rest *free*; its *slots* are how many may be added.

mod projection;
mod scaled;
mod sparse;
mod terms;

pub(crate) use projection::Projection;
pub use scaled::{Goal, Model};
pub use sparse::{Incumbent, Sparse, better};
pub use terms::Terms;
