//! Self-contained HTML reports of what l0solve found and proved.
//!
//! A page has no scripts and fetches nothing. Its size does not grow with the number of rows or
//! samples, and names from the user's files stay text.
//!
//! ```
//! use l0_report::Report;
//! use l0solve::{Matrix, Problem, Sparsity};
//!
//! let matrix = Matrix::from_rows(&[[1.0, 0.0], [1.0, 2.0]]);
//! let problem = Problem::new(matrix, [1.0, 3.0], Sparsity::MaxNonzeros(1))?;
//! let solution = l0solve::solve(&problem)?;
//! let html = Report::new("Mixture").with_names(["salt", "sugar"]).solution(&problem, &solution);
//! assert!(html.contains("sugar"));
//! # Ok::<(), l0solve::Error>(())
//! ```

mod abundances;
// Shared with this workspace's experiments, and outside the supported interface.
#[doc(hidden)]
pub mod chart;
mod deconvolution;
mod estimates;
mod fit;
mod image;
mod likelihood;
mod membership;
// Shared with the command, and outside the supported interface.
#[doc(hidden)]
pub mod model;
mod page;
mod proof;
mod regression;
mod report;
mod section;
mod section_tally;
mod solution;
// Shared with the command, and outside the supported interface.
mod survival;
#[doc(hidden)]
pub mod text;
mod trace_plots;

#[doc(hidden)]
pub use abundances::Abundances;
pub use report::Report;
#[doc(hidden)]
pub use section_tally::Section;
