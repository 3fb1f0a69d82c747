//! The solver against enumeration, and the promises of its interface.

mod enumeration;
mod forms;
mod hard;
mod interface;
mod structure;
