//! The LP format.

use std::io::{self, Write};

use super::model::Model;
use super::names::{Row, Variable};

/// Keeps lines under the 255 characters that some readers allow.
const TERMS_A_LINE: usize = 4;

pub(super) fn write(model: &Model<'_>, out: &mut impl Write) -> io::Result<()> {
    for note in model.notes() {
        writeln!(out, "\\ {note}")?;
    }
    write!(out, "Minimize\n {}:", Row::Cost)?;
    write_sum(out, model.row(Row::Cost), "")?;
    if model.max_error.is_none() {
        write!(out, "\n  + [")?;
        write_sum(out, model.squares(), " ^2")?;
        write!(out, " ] / 2")?;
    }

    writeln!(out, "\nSubject To")?;
    for (row, right_side) in model.constraints() {
        write!(out, " {row}:")?;
        write_sum(out, model.row(row), "")?;
        writeln!(out, " {} {right_side:?}", if row.is_equality() { "=" } else { "<=" })?;
    }
    if let Some(max_error) = model.max_error {
        write!(out, " misfit: [")?;
        write_sum(out, model.squares().map(|(variable, weight)| (variable, 0.5 * weight)), " ^2")?;
        writeln!(out, " ] <= {max_error:?}")?;
    }

    writeln!(out, "Bounds")?;
    for (x, (lower, upper)) in model.coefficients().zip(model.limits.iter().cycle()) {
        writeln!(out, " {lower:?} <= {x} <= {upper:?}")?;
    }
    model.residuals().try_for_each(|r| writeln!(out, " {r} free"))?;
    writeln!(out, "Binaries")?;
    model.binaries().try_for_each(|b| writeln!(out, " {b}"))?;
    writeln!(out, "End")
}

/// Leaves out zeros, except those of binaries: readers refuse a binary that no row names.
fn write_sum(
    out: &mut impl Write,
    terms: impl Iterator<Item = (Variable, f64)>,
    power: &str,
) -> io::Result<()> {
    let terms = terms.filter(|term| term.1 != 0.0 || matches!(term.0, Variable::Binary(_)));
    for (index, (variable, value)) in terms.enumerate() {
        if index > 0 && index % TERMS_A_LINE == 0 {
            write!(out, "\n ")?;
        }
        let sign = if value < 0.0 { '-' } else { '+' };
        write!(out, " {sign} {:?} {variable}{power}", value.abs())?;
    }
    Ok(())
}
