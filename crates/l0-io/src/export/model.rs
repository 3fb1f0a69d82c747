//! The mixed-integer program, which the writers walk by row or by column.

use std::collections::HashMap;

use l0_core::{Error, Problem, Solution, Sparsity};

use super::big_m;
use super::links::Links;
use super::names::{Constraint, Row, Variable};

/// The big-M program of a [`Problem`], ready to [`write`](Self::write).
#[derive(Clone, Debug)]
pub struct Model<'a> {
    problem: &'a Problem,
    pub(super) limits: Vec<(f64, f64)>,
    /// What each binary adds to the objective.
    price: f64,
    terms: Vec<Variable>,
    signs: Vec<Variable>,
    stated: Vec<Constraint>,
    /// The entries of `stated`, by variable.
    entries: HashMap<Variable, Vec<(usize, f64)>>,
    /// Of each response in turn; NaN where it lacks a row.
    responses: Vec<f64>,
    /// The c of a quadratic form whose error is the objective.
    linear: &'a [f64],
    /// If set, the misfit is a constraint and not in the objective.
    pub(super) max_error: Option<f64>,
    warning: Option<String>,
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
        Self::build(problem, Some(&solution.in_parts()))
    }

    /// Why a general solver may get this program wrong, if it may.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    fn build(problem: &'a Problem, solution: Option<&Solution>) -> Result<Self, Error> {
        problem.check_stated()?;
        let (price, max_nonzeros, max_error) = match problem.sparsity() {
            Sparsity::MaxNonzeros(most) => (0.0, Some(most.min(problem.matrix().cols())), None),
            Sparsity::Penalty(price) => (price, None, None),
            Sparsity::MaxError(error) => (1.0, None, Some(error)),
            _ => return Err(Error::invalid("sparsity", "this formulation cannot be exported")),
        };
        let limits = big_m::limits(problem, solution)?;
        let warning = big_m::leak(problem, &limits, solution);
        let Links { terms, signs, constraints: stated, .. } =
            Links::new(problem, &limits, max_nonzeros);
        let mut entries = HashMap::<_, Vec<_>>::new();
        for (row, constraint) in stated.iter().enumerate() {
            constraint
                .terms
                .iter()
                .for_each(|&(it, value)| entries.entry(it).or_default().push((row, value)));
        }
        let responses =
            problem.shared_responses().map_or(problem.response(), |it| it.as_column_major());
        let (responses, linear) = match problem.linear().filter(|_| max_error.is_none()) {
            Some((linear, rows)) => (vec![0.0; rows], linear),
            None => (responses.to_vec(), &[][..]),
        };
        Ok(Self {
            problem,
            limits,
            price,
            terms,
            signs,
            stated,
            entries,
            responses,
            linear,
            max_error,
            warning,
        })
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
        .chain(
            self.problem.is_quadratic().then_some("A is a factor of the quadratic form: Q = A'A."),
        )
        .chain(
            self.problem
                .is_complex()
                .then_some("Each complex x or r is two: the real part, then the imaginary."),
        )
    }

    pub(super) fn coefficients(&self) -> impl Iterator<Item = Variable> + use<> {
        (0..self.problem.variables()).map(Variable::Coefficient)
    }

    pub(super) fn binaries(&self) -> impl Iterator<Item = Variable> {
        self.terms.iter().chain(&self.signs).copied()
    }

    fn fitted_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.responses.len()).filter(|&row| !self.responses[row].is_nan())
    }

    pub(super) fn residuals(&self) -> impl Iterator<Item = Variable> {
        self.fitted_rows().map(Variable::Residual)
    }

    /// Every row but the cost, with its right-hand side.
    pub(super) fn constraints(&self) -> impl Iterator<Item = (Row<'_>, f64)> {
        let fits = self.fitted_rows().map(|row| (Row::Fit(row), self.responses[row]));
        fits.chain(self.stated.iter().map(|it| (Row::Stated(it), it.value)))
    }

    /// The variables v with their weights w in the misfit ½Σ w·v².
    pub(super) fn squares(&self) -> impl Iterator<Item = (Variable, f64)> {
        let ridged = self.coefficients().map(|x| (x, self.problem.ridge()));
        self.residuals().map(|r| (r, 1.0)).chain(ridged).filter(|term| term.1 != 0.0)
    }

    /// The entries of one row, zeros included.
    pub(super) fn row<'s>(&'s self, row: Row<'s>) -> Terms<'s, Variable> {
        let matrix = self.problem.matrix();
        match row {
            Row::Cost => {
                let gains = self.coefficients().zip(self.linear.iter().map(|gain| -gain));
                Box::new(self.terms.iter().map(|&b| (b, self.price)).chain(gains))
            }
            Row::Stated(constraint) => Box::new(constraint.terms.iter().copied()),
            Row::Fit(row) => {
                let entries =
                    (0..matrix.cols()).map(move |col| matrix.column(col)[row % matrix.rows()]);
                let coefficients =
                    (row / matrix.rows() * matrix.cols()..).map(Variable::Coefficient);
                Box::new(coefficients.zip(entries).chain([(Variable::Residual(row), 1.0)]))
            }
        }
    }

    /// The entries of one column, zeros included.
    pub(super) fn column(&self, variable: Variable) -> Terms<'_, Row<'_>> {
        let stated = self.entries.get(&variable).into_iter().flatten();
        let stated = stated.map(|&(row, value)| (Row::Stated(&self.stated[row]), value));
        let matrix = self.problem.matrix();
        match variable {
            Variable::Residual(row) => Box::new([(Row::Fit(row), 1.0)].into_iter()),
            Variable::Coefficient(index) => {
                let rows = index / matrix.cols() * matrix.rows()..;
                let entries = rows.zip(matrix.column(index % matrix.cols()));
                let entries = entries
                    .filter(|(row, _)| self.responses.get(*row).is_some_and(|it| !it.is_nan()));
                let cost = self.linear.get(index).map(|gain| (Row::Cost, -gain));
                Box::new(
                    entries.map(|(row, &entry)| (Row::Fit(row), entry)).chain(stated).chain(cost),
                )
            }
            Variable::Binary(_) => Box::new([(Row::Cost, self.price)].into_iter().chain(stated)),
            Variable::Positive(_) | Variable::Negative(_) => Box::new(stated),
        }
    }
}
