//! The file that holds the results of several responses.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use l0_io::OutputFile;
use l0solve::Solution;

use crate::coefficients::RowFile;
use crate::pose::Posed;
use crate::session::is_json;

/// The file that `--output` names.
pub enum Saved {
    Json(OutputFile),
    /// One row of coefficients for each response: NaN where it has no solution.
    Rows(RowFile),
}

impl Saved {
    pub fn create(path: &Path, posed: &Posed) -> Result<Self> {
        if is_json(path) {
            return Ok(Self::Json(OutputFile::create(path)?));
        }
        let shape = [posed.responses.matrix.cols(), posed.problem.matrix().cols()];
        let corner = posed.responses.names.as_ref().map(|_| "response".to_owned());
        let header = match (&posed.names, corner) {
            (Some(names), corner) => Some(corner.into_iter().chain(names.clone()).collect()),
            (None, Some(corner)) => {
                Some([corner].into_iter().chain((0..shape[1]).map(|it| it.to_string())).collect())
            }
            (None, None) => None::<Vec<String>>,
        };
        Ok(Self::Rows(RowFile::create(path, &shape, header.as_deref())?))
    }

    pub fn add(
        &mut self,
        posed: &Posed,
        index: usize,
        found: Option<&Solution>,
        json: &str,
    ) -> Result<()> {
        match self {
            Self::Json(file) => Ok(file.write_all(json.as_bytes())?),
            Self::Rows(file) => {
                let x = match found.filter(|solution| solution.is_feasible()) {
                    Some(solution) => solution.x(),
                    None => vec![f64::NAN; posed.problem.matrix().cols()],
                };
                file.write(posed.response_name(index), &x)
            }
        }
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::Json(file) => Ok(file.commit()?),
            Self::Rows(file) => file.commit(),
        }
    }
}
