//! From the table to a small design with the same fits.

pub(crate) mod blocks;
mod dependence;
pub(crate) mod design;
pub(crate) mod reduce;
pub(crate) mod screen;
