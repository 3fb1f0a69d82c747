//! The cells of a text file or sheet, gathered into columns.
//!
//! The first rows are studied to find the header. The rest stream through once, so a file needs
//! no more memory than its numbers. What is wrong with a column is reported only if it is used.

mod body;
mod cell;
mod column;
mod convention;
mod decimal;
mod frame;
mod gather;
mod held;
mod kind;
mod labelling;
mod layout;
mod profile;
mod request;
mod row;
mod tiers;

pub use cell::{Cell, Notation, UNCALCULATED};
pub use column::Column;
pub use frame::{Blank, Grid};
pub use gather::{SAMPLE_BYTES, SAMPLE_ROWS};
pub use kind::{Category, Kind, Labels};
pub use labelling::near_twins;
pub use request::Request;
pub use row::{Row, Rows};
