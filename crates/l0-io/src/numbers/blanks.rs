//! Blank lines among the data, which may be spacing or may be missing values.

use l0_core::notice::Notice;

use crate::columns::Columns;
use crate::error::{Fault, Result, counted, fail};
use crate::grid::{Blank, Grid};
use crate::limits;
use crate::load::Contents;

/// The runs of blank lines in a file.
pub struct Blanks<'a> {
    grid: &'a Grid,
}

impl<'a> Blanks<'a> {
    /// The blank lines among the data, unless the file is simply double-spaced.
    pub fn of(contents: &'a Contents) -> Option<Self> {
        let Contents::Grid(grid) = contents else { return None };
        let is_double_spaced =
            grid.rows > 2 && (1..grid.rows).all(|row| grid.line(row) == grid.line(row - 1) + 2);
        (!grid.blanks.is_empty() && !is_double_spaced && grid.rows > 1).then_some(Self { grid })
    }

    /// The first, as messages refer to it.
    pub fn place(&self) -> String {
        format!("{} {}", self.grid.unit, self.grid.blanks[0].line)
    }

    pub fn count(&self) -> usize {
        self.grid.blanks.iter().map(|blank| blank.count).sum()
    }

    /// Whether they only part a title, which was taken for the header, from the data. A symbol
    /// such as `y` is no title.
    pub fn follow_title(&self) -> bool {
        matches!(self.grid.blanks[..], [Blank { row: 0, .. }]) && self.grid.name(0).len() > 2
    }

    /// Whether they look like rows whose cells are all empty, and not like spacing.
    pub fn may_be_rows(&self) -> bool {
        let blanks = &self.grid.blanks;
        let are_everywhere = blanks.len() > 2 && 2 * blanks.len() >= self.grid.rows;
        blanks.iter().all(|blank| blank.has_cells) && !are_everywhere
    }

    pub fn refusal(&self, values: usize) -> Fault {
        Fault::new(format!(
            "{} is blank, which leaves a gap among the {}; fill it in, or pass \
             --skip-blank-lines if nothing is missing",
            self.place(),
            counted(values, "value")
        ))
    }

    /// One column's `values`, with NaN for each blank line.
    pub fn spread(&self, values: &[f64]) -> Vec<f64> {
        let mut all = Vec::new();
        spread(values, &self.grid.blanks, f64::NAN, &mut all);
        all
    }

    /// Gives `columns` a row of NaN for each blank line.
    pub fn fill(&self, columns: &mut Columns, notes: &mut Vec<Notice>) -> Result<()> {
        let (rows, cols, count) = (columns.matrix.rows(), columns.matrix.cols(), self.count());
        let blanks = counted(count, &format!("blank {}", self.grid.unit));
        if count.saturating_mul(cols) > limits::EMPTY_CELLS + 100 * rows * cols {
            fail!("there are {blanks} among the data, from {}; clear stray cells", self.place());
        }
        let mut values = limits::allocate(rows + count, cols)?;
        for col in 0..cols {
            spread(columns.matrix.column(col), &self.grid.blanks, f64::NAN, &mut values);
        }
        columns.matrix = limits::shaped(rows + count, cols, values)?;
        if let Some(labels) = &mut columns.row_labels {
            spread(&std::mem::take(labels), &self.grid.blanks, String::new(), labels);
        }
        notes.push(
            warning!("blanks", "took {blanks} for missing values, from {}", self.place())
                .advise("pass `skip_blank_lines=true` if nothing is missing"),
        );
        Ok(())
    }
}

fn spread<T: Clone>(values: &[T], blanks: &[Blank], filler: T, into: &mut Vec<T>) {
    let mut done = 0;
    for blank in blanks {
        into.extend_from_slice(&values[done..blank.row]);
        into.resize(into.len() + blank.count, filler.clone());
        done = blank.row;
    }
    into.extend_from_slice(&values[done..]);
}
