//! l0solve's search engine: one matrix problem to one proven solution.
//!
//! This crate has no supported interface of its own: use `l0solve`.
//! Each module uses only those declared before it.

#![allow(missing_docs)]

pub mod settings;

pub mod model;

pub mod fit;

pub mod perspective;

mod structure;

mod start;

mod bound;

mod node;

pub mod run;

pub mod checkpoint;

pub mod split;
