//! `l0solve._native`: carries arrays and options to the solver, and results back. The interface
//! that users see, with its checks and documentation, is the Python code beside this crate.

#![cfg(feature = "extension")]

mod call;
mod cluster;
mod deconvolve;
mod frame;
mod input;
mod output;
mod page;
mod regress;
mod scene;
mod solve;
mod suspects;
mod worker;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<page::Page>()?;
    module.add_class::<scene::Scene>()?;
    module.add_class::<worker::Worker>()?;
    module.add_function(wrap_pyfunction!(solve::solve_one, module)?)?;
    module.add_function(wrap_pyfunction!(solve::solve_many, module)?)?;
    module.add_function(wrap_pyfunction!(suspects::suspects, module)?)?;
    module.add_function(wrap_pyfunction!(deconvolve::deconvolve, module)?)?;
    module.add_function(wrap_pyfunction!(deconvolve::deconvolve_many, module)?)?;
    module.add_function(wrap_pyfunction!(deconvolve::share_kernel, module)?)?;
    module.add_function(wrap_pyfunction!(regress::regress, module)?)?;
    module.add_function(wrap_pyfunction!(regress::predict, module)?)?;
    module.add_function(wrap_pyfunction!(frame::regress_frame, module)?)?;
    module.add_function(wrap_pyfunction!(frame::new_rows, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}

/// Runs the `l0solve` command, and returns its exit code.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let code = l0_cli::run(arguments);
        // Rust only flushes at the end of its own `main`. The command reports its own failures.
        let _ = std::io::stdout().flush();
        code
    })
}
