//! The files that state a matrix problem.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;
use l0_io::{ColumnIndex, Columns, Reader};
use l0_request::solve::{Request, columns};
use l0_request::{PerColumn, Stated};
use l0solve::{Error, detail};

use super::data::Data;
use super::posed::Posed;
use crate::args::FileRole;
use crate::session::Session;

#[derive(Args)]
pub struct ProblemArgs {
    /// The matrix A: text, .npy, .npz, .xlsx, .mat, Parquet or an ENVI library; FILE:NAME picks a
    /// part, and - is standard input
    #[arg(long, value_name = "FILE", required_unless_present = "quadratic")]
    matrix: Option<PathBuf>,
    /// The response y, several as columns, or an image from ENVI or an array of three axes
    #[arg(long, value_name = "FILE", required_unless_present = "quadratic")]
    response: Option<PathBuf>,
    /// In place of those two: the Q of the error ½xᵀQx − cᵀx, such as a covariance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["matrix", "response", "weights"])]
    quadratic: Option<PathBuf>,
    /// With --quadratic: c, such as the expected returns [default: 0]
    #[arg(long, value_name = "FILE", requires = "quadratic", conflicts_with = "matrix")]
    linear: Option<PathBuf>,
    #[command(flatten)]
    request: Request,
}

impl ProblemArgs {
    /// The file that a report is named for.
    pub fn title(&self) -> &Path {
        self.response.as_ref().or(self.quadratic.as_ref()).expect("clap requires one")
    }

    pub fn read(&self, session: &mut Session<'_>) -> Result<Posed> {
        let mut request = self.request.clone();
        request.goal.required()?;
        let (posed, labels) = if let Some(matrix) = &self.matrix {
            let (matrix, data) = Data::read(session, matrix, self.title())?;
            let index = ColumnIndex::new(matrix.cols(), data.names.as_deref());
            let labels = load(&mut request, session, index, data.axis)?;
            Stated::load(&mut request.constraints.weights, |file| data.read_beside(session, file))?;
            (data.pose(session, request.pose(matrix)?)?, labels)
        } else {
            let Columns { matrix, names, .. } =
                session.read(self.title(), FileRole::Main, Reader::quadratic)?;
            let index = ColumnIndex::new(matrix.cols(), names.as_deref());
            let read = |file| {
                let index = index.clone();
                session.read(file, FileRole::Other, move |it, at| it.values_for(at, &index, false))
            };
            let linear =
                self.linear.as_deref().map(read).transpose()?.unwrap_or(vec![0.0; matrix.cols()]);
            let labels = load(&mut request, session, index, None)?;
            let problem = request.pose_form(matrix, &linear).map_err(|error| match error {
                Error::Invalid { what: "quadratic form", .. } => {
                    anyhow!("{}: {error}", self.title().display())
                }
                other => other.into(),
            });
            (Posed::new(problem?, names), labels)
        };
        let posed =
            Posed { classes: labels.classes, inequality_names: labels.inequalities, ..posed };
        if request.constraints.shared_support { posed.sharing_support() } else { Ok(posed) }
    }
}

/// What the files of constraints call things.
#[derive(Default)]
struct Labels {
    classes: Vec<String>,
    inequalities: Option<Vec<String>>,
}

/// Finds the columns that the request names, and reads its files that have an entry for each.
fn load(
    request: &mut Request,
    session: &mut Session<'_>,
    mut index: ColumnIndex,
    axis: Option<usize>,
) -> Result<Labels> {
    session.load_limits(&mut request.limits, &index)?;
    let (constraints, mut labels) = (&mut request.constraints, Labels::default());
    let names = index
        .names
        .clone()
        .unwrap_or_else(|| (1..=index.count).map(|col| format!("x{col}")).collect());
    let find = |option: &str, wanted: &Path| {
        let found = l0_io::find_columns(&names, &[wanted.to_string_lossy().into()]);
        found.map_err(|why| anyhow!("{option}: {why}"))
    };
    Stated::load(&mut constraints.exclude, |wanted| find("--exclude", wanted))?;
    Stated::load(&mut constraints.include, |wanted| find("--include", wanted))?;
    let named = [columns(&constraints.include), columns(&constraints.exclude)].concat();
    if let Some(axis) = axis.filter(|axis| !named.contains(axis)) {
        session.note(detail!(
            "axis",
            "the matrix's column {:?} is its axis, and is not fitted",
            names[axis]
        ));
        constraints.exclude.push(Stated::of(vec![axis]));
    }
    index.excluded = columns(&constraints.exclude);
    Stated::load(&mut constraints.groups, |file| {
        let index = index.clone();
        let read = session.read(file, FileRole::Other, move |it, at| it.labels_for(at, &index))?;
        labels.classes.extend(read.iter().map(|label| label.clone().unwrap_or_default()));
        let mut firsts = HashMap::new();
        anyhow::Ok((0..).zip(read).map(|(at, label)| *firsts.entry(label).or_insert(at)).collect())
    })?;
    // The labels that stay are the last file's.
    Stated::load(constraints.equalities.iter_mut().chain(&mut constraints.inequalities), |file| {
        let index = index.clone();
        let (rows, values) =
            session.read(file, FileRole::Other, move |it, at| it.equalities_for(at, &index))?;
        labels.inequalities = rows.row_labels;
        anyhow::Ok((rows.matrix, values))
    })?;
    labels.inequalities.take_if(|_| constraints.inequalities.is_none());
    Stated::load(&mut constraints.min_magnitude, |file| {
        session.read_each(file, FileRole::Other, &index).map(PerColumn::Each)
    })?;
    Ok(labels)
}
