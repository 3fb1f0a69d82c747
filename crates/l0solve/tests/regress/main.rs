//! Best-subset regression and the trade-off curve, against enumeration and known results.

mod against_enumeration;
mod criteria;
mod families;
mod inference;
mod longley;
mod odd_tables;
mod selection;
mod terms;
mod tradeoff;
