//! `--predict`: the selected model, applied to the rows of another file.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use l0_io::{Encoding, NewRows};
use l0solve::{Model, Regression, warning};

use crate::args::FileRole;
use crate::coefficients::RowFile;
use crate::session::Session;

#[derive(Args)]
#[command(next_help_heading = "Predicting")]
pub struct PredictArgs {
    /// Apply the selected model to the rows of this table, whose columns have the same names
    #[arg(long, value_name = "FILE")]
    predict: Option<PathBuf>,
    /// Save the predictions as .npy or text, and leave them out of the summary
    #[arg(long, value_name = "FILE", requires = "predict")]
    pub predictions: Option<PathBuf>,
}

impl PredictArgs {
    /// Reads the new rows. This comes before the search, so that a fault in them costs no time.
    pub fn read(
        &self,
        session: &mut Session<'_>,
        encoding: &Encoding,
    ) -> Result<Option<(&Path, NewRows)>> {
        let Some(path) = &self.predict else { return Ok(None) };
        let encoding = encoding.clone();
        let rows = session
            .read(path, FileRole::Other, move |it, source| it.new_rows(source, &encoding))?;
        Ok(Some((path, rows)))
    }

    pub fn save(&self, predictions: &[f64], labels: Option<&[String]>) -> Result<()> {
        let Some(path) = &self.predictions else { return Ok(()) };
        let header =
            Vec::from_iter(labels.iter().map(|_| "row".into()).chain(["prediction".into()]));
        let mut file = RowFile::create(path, &[predictions.len()], Some(&header))?;
        for (row, &value) in predictions.iter().enumerate() {
            file.write(labels.map(|labels| &labels[row][..]), &[value])?;
        }
        file.commit()
    }
}

/// The mean response of each row; NaN where the model needs a value that is missing.
pub fn predict(
    session: &mut Session<'_>,
    (regression, model): (&Regression, &Model),
    (path, rows): (&Path, NewRows),
) -> Result<Vec<f64>> {
    let needed = Vec::from_iter(model.variables.iter().flat_map(|&it| regression.sources(it)));
    if let Some((_, name)) = rows.absent.iter().find(|(column, _)| needed.contains(column)) {
        bail!("{}: there is no column {name:?}, which the selected model needs", path.display());
    } else if let Some((_, fault)) = rows.unseen.iter().find(|(column, _)| needed.contains(column))
    {
        bail!("{}: {fault}", path.display());
    }
    let predictions = regression.predict(model, &rows.predictors, rows.offset.as_deref())?;
    let (missing, all) = (predictions.iter().filter(|it| it.is_nan()).count(), predictions.len());
    if missing > 0 {
        let cause = "a value that the model needs is missing";
        let notice =
            warning!("unpredicted", "{missing} of {all} rows have no prediction, since {cause}");
        session.note(notice.of(path.display()));
    }
    Ok(predictions)
}
