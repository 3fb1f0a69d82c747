//! The matrix and its responses, as their files hold them: paired, and with their gaps.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use l0_io::suspects::{describe, labelling_columns};
use l0_io::{Columns, Cube, Reader, RowIndex, Source};
use l0solve::{Matrix, Problem, warning};

use super::posed::{Image, Posed, Responses, take_rows};
use crate::args::FileRole;
use crate::session::Session;

/// How many rows a note lists.
const LISTED: usize = 5;

/// What is kept of the files while the problem is stated on all of their rows.
pub struct Data {
    /// The names of the matrix's columns.
    pub names: Option<Vec<String>>,
    /// The matrix's column of wavelengths, if they pair it with an image.
    pub axis: Option<usize>,
    responses: Responses,
    /// The imaginary parts of the matrix and of the responses.
    imaginary: [Option<Matrix>; 2],
    cube: Option<Cube>,
    labels: Option<Vec<String>>,
    index: RowIndex,
    /// The rows that each column of the matrix lacks, if it lacks any.
    gaps: BTreeMap<usize, Vec<usize>>,
    /// The columns of the matrix that look like no variable, and what they look like.
    suspects: Vec<(usize, &'static str)>,
    files: [Source; 2],
}

impl Data {
    /// Reads both files. The matrix has zeros for what is missing, until [`Data::pose`].
    pub fn read(
        session: &mut Session<'_>,
        matrix: &Path,
        response: &Path,
    ) -> Result<(Matrix, Self)> {
        let files = [matrix, response].map(Source::new);
        let read = session.read(matrix, FileRole::Matrix, Reader::matrix_with_gaps)?;
        let (mut index, axis) = (read.row_index(), read.wavelength_column());
        let Columns { matrix, names, row_labels: labels, imaginary, .. } = read;
        let mut imaginary = [imaginary, None];
        let (rows, cols) = (matrix.rows(), matrix.cols());
        let known = index.clone();
        let read = move |it: &mut Reader, source: &Source| it.responses_for(source, &known);
        let (responses, cube) = match session.read(response, FileRole::Response, read)? {
            l0_io::Responses::Columns(Columns {
                matrix,
                names,
                faults,
                row_labels,
                imaginary: parts,
                ..
            }) => {
                imaginary[1] = parts;
                index = index.for_weights(row_labels);
                (Responses { matrix, names, faults }, None)
            }
            l0_io::Responses::Cube(cube) => {
                index = index.for_weights(None);
                (Responses::none(rows), Some(cube))
            }
        };
        tracing::info!(rows, cols, responses = responses.matrix.cols(), "problem");

        let suspects = labelling_columns(&matrix, names.as_deref());
        let (mut values, mut gaps) = (matrix.into_column_major(), BTreeMap::<_, Vec<_>>::new());
        for (index, value) in values.iter_mut().enumerate().filter(|(_, it)| it.is_nan()) {
            gaps.entry(index / rows).or_default().push(index % rows);
            *value = 0.0;
        }
        let matrix = Matrix::from_column_major(rows, cols, values)?;
        let axis = axis.filter(|_| cube.as_ref().is_some_and(|cube| cube.wavelengths().is_some()));
        Ok((
            matrix,
            Self { names, axis, imaginary, responses, cube, labels, index, gaps, suspects, files },
        ))
    }

    /// Reads one number for each row of the matrix. Labels pair them with the matrix's rows, or else
    /// with the response's.
    pub fn read_beside(&self, session: &mut Session<'_>, file: &Path) -> Result<Vec<f64>> {
        let index = self.index.clone();
        let read = move |it: &mut Reader, source: &Source| it.responses_for(source, &index);
        match session.read(file, FileRole::Other, read)? {
            l0_io::Responses::Columns(it) if it.matrix.cols() == 1 => {
                Ok(it.matrix.into_column_major())
            }
            _ => bail!("{}: one column is needed; pick it with FILE:NAME", file.display()),
        }
    }

    /// Gives `problem`, which is on all the rows, its response, and leaves out the rows that no
    /// response can use.
    pub fn pose(mut self, session: &mut Session<'_>, mut problem: Problem) -> Result<Posed> {
        self.gaps.retain(|&col, _| !problem.structure().excludes(col));
        self.suspects.retain(|&(col, _)| !problem.structure().excludes(col));
        self.note_suspects(session);
        let rows = self.usable_rows(session, problem.matrix().rows())?;
        if rows.len() < problem.matrix().rows() {
            problem = problem.on_rows(&rows)?;
            self.responses.matrix = take_rows(&self.responses.matrix, &rows);
        }
        let count = self.responses.matrix.cols();
        let with_gaps = (0..count).filter(|&col| self.responses.missing(col) > 0).count();
        if with_gaps > 0 {
            let some = format!("{with_gaps} of the {count} responses");
            session.note(
                warning!("gaps", "missing values were left out of {some}").of(&self.files[1]),
            );
        }
        if self.imaginary.iter().any(Option::is_some) {
            ensure!(
                self.cube.is_none(),
                "{}: an image cannot be fitted by a complex matrix",
                self.files[1]
            );
            let part = |of: usize, row: usize, col| {
                self.imaginary[of].as_ref().map_or(0.0, |it| it.column(col)[rows[row]])
            };
            let matrix =
                Matrix::from_fn(rows.len(), problem.columns(), |row, col| part(0, row, col));
            problem = problem.with_imaginary(&matrix, &vec![0.0; rows.len()])?;
            self.responses.matrix = Matrix::from_fn(2 * rows.len(), count, |row, col| {
                let real = self.responses.matrix.column(col)[row / 2];
                if row % 2 == 0 || real.is_nan() { real } else { part(1, row / 2, col) }
            });
        }
        if count == 1 {
            problem = problem.with_response(self.responses.matrix.column(0))?;
            self.note_self_fit(session, &problem);
        }
        let image = self.cube.map(|cube| Image { cube, bands: rows });
        Ok(Posed { responses: self.responses, image, ..Posed::new(problem, self.names) })
    }

    /// The rows that the matrix has, and that some response has.
    fn usable_rows(&self, session: &mut Session<'_>, rows: usize) -> Result<Vec<usize>> {
        let [matrix_file, response_file] = &self.files;
        let mut is_kept = vec![true; rows];
        self.gaps.values().flatten().for_each(|&row| is_kept[row] = false);
        if let Some((&col, most)) = self.gaps.iter().rev().max_by_key(|(_, rows)| rows.len()) {
            let (column, most) = (describe(col, self.names.as_deref()), most.len());
            let lost: Vec<usize> = (0..rows).filter(|&row| !is_kept[row]).collect();
            if lost.len() == rows {
                bail!("{matrix_file}: every row has a missing value; {column} has {most}");
            }
            let lost = self.list(&lost, rows);
            session.note(warning!("rows", "left out {lost}; {column} has {most}").of(matrix_file));
        }

        let Responses { matrix, faults, .. } = &self.responses;
        let is_lost = |&row: &usize| match &self.cube {
            Some(cube) => cube.bad_bands().contains(&row),
            None => (0..matrix.cols())
                .all(|col| matrix.column(col)[row].is_nan() || faults.contains_key(&col)),
        };
        let lost: Vec<usize> = (0..rows).filter(|&row| is_kept[row]).filter(is_lost).collect();
        lost.iter().for_each(|&row| is_kept[row] = false);
        if !is_kept.contains(&true) {
            bail!("{response_file}: every row that the matrix has is missing here");
        } else if !lost.is_empty() && self.cube.is_none() {
            session.note(warning!("lost", "left out {}", self.list(&lost, rows)).of(response_file));
        }
        Ok((0..rows).filter(|&row| is_kept[row]).collect())
    }

    /// Rows by their labels, or else by their numbers from 1.
    fn list(&self, lost: &[usize], rows: usize) -> String {
        let name = |&row: &usize| match &self.labels {
            Some(labels) => format!("{:?}", labels[row].chars().take(60).collect::<String>()),
            None => (row + 1).to_string(),
        };
        let first = lost.iter().take(LISTED).map(name).collect::<Vec<_>>().join(", ");
        let more = if lost.len() > LISTED { ", …" } else { "" };
        format!("{} of {rows} rows for missing values ({first}{more})", lost.len())
    }

    fn note_suspects(&self, session: &mut Session<'_>) {
        let [matrix_file, response_file] = &self.files;
        for &(col, kind) in &self.suspects {
            let column = describe(col, self.names.as_deref());
            let notice =
                warning!("label", "{column} looks like {kind}, but is fitted as a variable");
            let notice = notice.about(column, "variables look like axes or identifiers");
            session.note(notice.advise("leave it out with `exclude`").of(matrix_file));
        }
        let names = self.responses.names.as_deref();
        for (col, kind) in labelling_columns(&self.responses.matrix, names) {
            let column = describe(col, names);
            let notice =
                warning!("axis", "{column} looks like {kind}, but is solved as a response");
            let notice = notice.about(column, "responses look like axes or identifiers");
            session.note(notice.advise("pick another with FILE:NAME").of(response_file));
        }
    }

    fn note_self_fit(&self, session: &mut Session<'_>, problem: &Problem) {
        let matrix = problem.matrix();
        if self.files[0].path() == self.files[1].path()
            && let Some(col) = (0..matrix.cols()).find(|&it| {
                matrix.column(it) == problem.response() && !problem.structure().excludes(it)
            })
        {
            session.note(warning!(
                "self_fit",
                "the response is also column {} of the matrix, and fits itself; to fit one column \
                 of a table by the others, use l0solve regress",
                col + 1
            ));
        }
    }
}
