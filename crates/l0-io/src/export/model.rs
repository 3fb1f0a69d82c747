//! The mixed-integer program, which the writers walk by row or by column.

use std::fmt;

use l0_core::{Error, Problem, Solution, Sparsity};

use super::big_m;

/// The big-M program of a [`Problem`], ready to [`write`](Self::write).
#[derive(Clone, Debug)]
pub struct Model<'a> {
    problem: &'a Problem,
    pub(super) limits: Vec<(f64, f64)>,
    /// What each binary adds to the objective.
    price: f64,
    max_nonzeros: Option<usize>,
    /// If set, the misfit is a constraint and not in the objective.
    pub(super) max_error: Option<f64>,
    warning: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Variable {
    Coefficient(usize),
    Binary(usize),
    Residual(usize),
}

/// A linear row.
#[derive(Clone, Copy)]
pub(super) enum Row {
    /// The objective's linear part.
    Cost,
    /// One row of Ax + r = y.
    Fit(usize),
    /// x − u·b ≤ 0.
    Upper(usize),
    /// l·b − x ≤ 0.
    Lower(usize),
    /// Σb ≤ K.
    Count,
}

type Terms<'a, T> = Box<dyn Iterator<Item = (T, f64)> + 'a>;

impl<'a> Model<'a> {
    /// States `problem` as a mixed-integer program.
    ///
    /// A side of the box that is automatic becomes 1.1‖Aᵀy‖∞ on unit-norm columns, which may shut
    /// out the optimum: prefer [`around`](Self::around). With a ridge ρ, no side is wider than
    /// ‖y‖/√ρ, which every optimum respects.
    ///
    /// # Errors
    /// If a side of the box is open and there is no ridge.
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        Self::build(problem, None)
    }

    /// As [`new`](Self::new), with an automatic box that holds `solution`, which must be of this
    /// problem. If that is optimal, the program has the same optimum.
    ///
    /// # Errors
    /// As `new`.
    pub fn around(problem: &'a Problem, solution: &Solution) -> Result<Self, Error> {
        Self::build(problem, Some(solution))
    }

    /// Why a general solver may get this program wrong, if it may.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    fn build(problem: &'a Problem, solution: Option<&Solution>) -> Result<Self, Error> {
        let (price, max_nonzeros, max_error) = match problem.sparsity() {
            Sparsity::MaxNonzeros(most) => (0.0, Some(most.min(problem.matrix().cols())), None),
            Sparsity::Penalty(price) => (price, None, None),
            Sparsity::MaxError(error) => (1.0, None, Some(error)),
            _ => return Err(Error::invalid("sparsity", "this formulation cannot be exported")),
        };
        let limits = big_m::limits(problem, solution)?;
        let warning = big_m::leak(problem, &limits, solution);
        Ok(Self { problem, limits, price, max_nonzeros, max_error, warning })
    }

    /// The comment lines that open the file.
    pub(super) fn notes(&self) -> impl Iterator<Item = &'static str> {
        let bounds = self.problem.bounds();
        let is_automatic = bounds.lower(0).is_none() || bounds.upper(0).is_none();
        let automatic = "The box was chosen automatically. If an x touches it, state a wider one.";
        [
            "Sparse least squares, written by l0solve (model version 1).",
            "x: coefficients, counted from 0. b: 1 where x may be non-zero. r: residuals y - Ax.",
        ]
        .into_iter()
        .chain(is_automatic.then_some(automatic))
    }

    pub(super) fn coefficients(&self) -> impl Iterator<Item = Variable> + use<> {
        (0..self.limits.len()).map(Variable::Coefficient)
    }

    pub(super) fn binaries(&self) -> impl Iterator<Item = Variable> + use<> {
        (0..self.limits.len()).map(Variable::Binary)
    }

    pub(super) fn residuals(&self) -> impl Iterator<Item = Variable> + use<> {
        (0..self.problem.response().len()).map(Variable::Residual)
    }

    /// Every row but the cost, with its right-hand side.
    pub(super) fn constraints(&self) -> impl Iterator<Item = (Row, f64)> {
        let fits = self.problem.response().iter().enumerate().map(|(row, &y)| (Row::Fit(row), y));
        let links = (0..self.limits.len()).flat_map(|col| [Row::Upper(col), Row::Lower(col)]);
        let count = self.max_nonzeros.map(|most| (Row::Count, most as f64));
        fits.chain(links.map(|row| (row, 0.0))).chain(count)
    }

    /// The variables v with their weights w in the misfit ½Σ w·v².
    pub(super) fn squares(&self) -> impl Iterator<Item = (Variable, f64)> {
        let ridged = self.coefficients().map(|x| (x, self.problem.ridge()));
        self.residuals().map(|r| (r, 1.0)).chain(ridged).filter(|term| term.1 != 0.0)
    }

    /// The entries of one row, zeros included.
    pub(super) fn row(&self, row: Row) -> Terms<'_, Variable> {
        let link = |col, x, b| [(Variable::Coefficient(col), x), (Variable::Binary(col), b)];
        match row {
            Row::Cost => Box::new(self.binaries().map(|b| (b, self.price))),
            Row::Count => Box::new(self.binaries().map(|b| (b, 1.0))),
            Row::Upper(col) => Box::new(link(col, 1.0, -self.limits[col].1).into_iter()),
            Row::Lower(col) => Box::new(link(col, -1.0, self.limits[col].0).into_iter()),
            Row::Fit(row) => {
                let matrix = self.problem.matrix();
                let entries = (0..matrix.cols()).map(move |col| matrix.column(col)[row]);
                Box::new(self.coefficients().zip(entries).chain([(Variable::Residual(row), 1.0)]))
            }
        }
    }

    /// The entries of one column, zeros included.
    pub(super) fn column(&self, variable: Variable) -> Terms<'_, Row> {
        let links = |col, upper, lower| [(Row::Upper(col), upper), (Row::Lower(col), lower)];
        match variable {
            Variable::Residual(row) => Box::new([(Row::Fit(row), 1.0)].into_iter()),
            Variable::Coefficient(col) => {
                let entries = self.problem.matrix().column(col).iter().copied();
                Box::new((0..).map(Row::Fit).zip(entries).chain(links(col, 1.0, -1.0)))
            }
            Variable::Binary(col) => {
                let (lower, upper) = self.limits[col];
                let count = self.max_nonzeros.map(|_| (Row::Count, 1.0));
                let rows = [(Row::Cost, self.price)].into_iter().chain(links(col, -upper, lower));
                Box::new(rows.chain(count))
            }
        }
    }
}

impl Row {
    /// Whether this constraint is "=". All others are "≤".
    pub(super) fn is_equality(self) -> bool {
        matches!(self, Self::Fit(_))
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::Coefficient(col) => format!("x{col}"),
            Self::Binary(col) => format!("b{col}"),
            Self::Residual(row) => format!("r{row}"),
        })
    }
}

impl fmt::Display for Row {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::Cost => "cost".to_owned(),
            Self::Fit(row) => format!("fit{row}"),
            Self::Upper(col) => format!("up{col}"),
            Self::Lower(col) => format!("lo{col}"),
            Self::Count => "count".to_owned(),
        })
    }
}
