//! The solver against enumeration, and the promises of its interface.

mod enumeration;
mod forms;
mod interface;
mod structure;
