//! Groups, linear constraints, least magnitudes and shared supports, as the search sees them.
//!
//! A decision is on a *term*: a column or a whole group, in all responses at once. Bounds work on
//! each response's *loose* model, in which the equalities are only heavy rows of the matrix. Every
//! x that meets them has the same error there, so any bound of that model holds. Solutions come
//! from [`exact`] fits, and are in the user's units.

mod echelon;
pub(crate) mod exact;
mod leaves;
mod loose;
mod rules;
mod view;

pub(crate) use leaves::Leaves;
pub(crate) use rules::Rules;
pub(crate) use view::View;
