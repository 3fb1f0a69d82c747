//! The perspective bound, which needs no box: it spends the curvature of the error instead.
//!
//! With a node's forced variables projected out, its sum of squares is F(x) = t − 2cᵀx + xᵀCx. Take
//! any d > 0 for which C − diag(d) is positive definite, with inverse W, and any s. Then
//!
//! F(x) ≥ t − (c − s)ᵀW(c − s) − Σ h_i over the non-zeros of x,
//!
//! where h_i is the largest 2s_i·v − d_i·v² among the values v that x_i may take. A multiplier on
//! each equality shifts t and c. So one [`Certificate`] bounds supports of every size, and a poor
//! (d, s) costs time, never the answer. [`Ascent`] looks for a good one by Newton's method.
//!
//! The idea is from Frangioni and Gentile (2007), and Dong, Chen and Linderoth (2015).

mod ascent;
mod certificate;
mod direction;
mod quadratic;
mod square;
mod state;

pub use ascent::{Ascent, Effort};
pub use certificate::Certificate;
pub use quadratic::{Domain, Quadratic, Source, Term};
pub use square::Square;
pub use state::{Budget, Point};
