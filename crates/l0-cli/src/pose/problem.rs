//! The files that state a matrix problem.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;
use l0_io::ColumnIndex;
use l0_io::suspects::describe;
use l0_request::Stated;
use l0_request::solve::{Constraints, Request, columns};
use l0solve::detail;

use super::data::Data;
use super::posed::Posed;
use crate::args::FileRole;
use crate::session::Session;

#[derive(Args)]
pub struct ProblemArgs {
    /// The matrix A: text, .npy, .npz, .xlsx, .mat, Parquet or an ENVI library; FILE:NAME picks a
    /// part, and - is standard input
    #[arg(long, value_name = "FILE")]
    pub matrix: PathBuf,
    /// The response y, several as columns, or an image from ENVI or an array of three axes
    #[arg(long, value_name = "FILE")]
    pub response: PathBuf,
    #[command(flatten)]
    request: Request,
}

impl ProblemArgs {
    pub fn read(&self, session: &mut Session<'_>) -> Result<Posed> {
        let mut request = self.request.clone();
        request.goal.required()?;
        let (matrix, data) = Data::read(session, &self.matrix, &self.response)?;
        let index = ColumnIndex::new(matrix.cols(), data.names.as_deref());
        session.load_limits(&mut request.limits, &index)?;
        let classes = load(&mut request.constraints, session, &data, index)?;
        let posed = Posed { classes, ..data.pose(session, request.pose(matrix)?)? };
        if request.constraints.shared_support { posed.sharing_support() } else { Ok(posed) }
    }
}

/// Finds the columns that the constraints name, and reads their files. Returns the labels of groups.
fn load(
    constraints: &mut Constraints,
    session: &mut Session<'_>,
    data: &Data,
    mut index: ColumnIndex,
) -> Result<Vec<String>> {
    let find = |option: &str, wanted: &Path| {
        let numbered = || (1..=index.count).map(|col| format!("x{col}")).collect();
        let names = data.names.clone().unwrap_or_else(numbered);
        let found = l0_io::find_columns(&names, &[wanted.to_string_lossy().into()]);
        found.map_err(|why| anyhow!("{option}: {why}"))
    };
    Stated::load(&mut constraints.exclude, |wanted| find("--exclude", wanted))?;
    Stated::load(&mut constraints.include, |wanted| find("--include", wanted))?;
    let named = [columns(&constraints.include), columns(&constraints.exclude)].concat();
    if let Some(axis) = data.axis.filter(|axis| !named.contains(axis)) {
        let column = describe(axis, data.names.as_deref());
        session.note(detail!("axis", "{column} of the matrix is its axis, and is not fitted"));
        constraints.exclude.push(Stated::of(vec![axis]));
    }
    let mut classes = Vec::new();
    index.excluded = columns(&constraints.exclude);
    Stated::load(&mut constraints.groups, |file| {
        let index = index.clone();
        let labels =
            session.read(file, FileRole::Other, move |it, at| it.labels_for(at, &index))?;
        classes.extend(labels.iter().map(|label| label.clone().unwrap_or_default()));
        let mut firsts = std::collections::HashMap::new();
        anyhow::Ok(
            (0..).zip(labels).map(|(at, label)| *firsts.entry(label).or_insert(at)).collect(),
        )
    })?;
    Stated::load(&mut constraints.equalities, |file| {
        let index = index.clone();
        session.read(file, FileRole::Other, move |it, source| it.equalities_for(source, &index))
    })?;
    Stated::load(&mut constraints.weights, |file| data.read_beside(session, file))?;
    Ok(classes)
}
