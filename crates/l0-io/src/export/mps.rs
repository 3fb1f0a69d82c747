//! The MPS format.
//!
//! Fields start in the columns of fixed MPS, so readers that guess the dialect cannot go wrong.

use std::fmt::Display;
use std::io::{self, Write};

use super::model::Model;
use super::names::{Row, Variable};

pub(super) fn write(model: &Model<'_>, out: &mut impl Write) -> io::Result<()> {
    for note in model.notes() {
        writeln!(out, "* {note}")?;
    }
    writeln!(out, "NAME          l0solve\nROWS\n N  {}", Row::Cost)?;
    for (row, _) in model.constraints() {
        writeln!(out, " {}  {row}", if row.is_equality() { 'E' } else { 'L' })?;
    }
    if model.max_error.is_some() {
        writeln!(out, " L  misfit")?;
    }

    writeln!(out, "COLUMNS")?;
    write_columns(out, model, model.coefficients().chain(model.residuals()))?;
    writeln!(out, "    MARKER    'MARKER'                 'INTORG'")?;
    write_columns(out, model, model.binaries())?;
    writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;

    writeln!(out, "RHS")?;
    for (row, right_side) in model.constraints().filter(|constraint| constraint.1 != 0.0) {
        write_entry(out, "", "rhs", row, right_side)?;
    }
    if let Some(max_error) = model.max_error {
        write_entry(out, "", "rhs", "misfit", max_error)?;
    }

    writeln!(out, "BOUNDS")?;
    for (x, &(lower, upper)) in model.coefficients().zip(model.limits.iter().cycle()) {
        write_entry(out, "LO", "box", x, lower)?;
        write_entry(out, "UP", "box", x, upper)?;
    }
    model.residuals().try_for_each(|r| writeln!(out, " FR box       {r}"))?;
    model.binaries().try_for_each(|b| write_entry(out, "UP", "box", b, 1.0))?;

    // The objective's matrix is halved by convention, and a constraint's is not.
    let (section, scale) = match model.max_error {
        None => ("QUADOBJ", 1.0),
        Some(_) => ("QCMATRIX   misfit", 0.5),
    };
    writeln!(out, "{section}")?;
    for (variable, weight) in model.squares() {
        write_entry(out, "", variable, variable, scale * weight)?;
    }
    writeln!(out, "ENDATA")
}

/// Leaves out zeros, except in the cost: a variable with no entry would not exist.
fn write_columns(
    out: &mut impl Write,
    model: &Model<'_>,
    variables: impl Iterator<Item = Variable>,
) -> io::Result<()> {
    for variable in variables {
        for (row, value) in model.column(variable) {
            if value != 0.0 || matches!(row, Row::Cost) {
                write_entry(out, "", variable, row, value)?;
            }
        }
    }
    Ok(())
}

fn write_entry(
    out: &mut impl Write,
    kind: &str,
    first: impl Display,
    second: impl Display,
    value: f64,
) -> io::Result<()> {
    writeln!(out, " {kind:2} {first:8}  {second:8}  {value:?}")
}
