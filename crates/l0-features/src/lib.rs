//! No code, only a manifest.
//!
//! Cargo builds a dependency again for each set of features that it is asked for, and with it all
//! that uses it. The command and the two language packages each ask for slightly different features
//! below faer. This crate asks for their union, so that faer and the solver are built once.
