//! Files of coefficients: `.npy`, or delimited text for any other name.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use l0_io::OutputFile;

use crate::args::has_extension;

/// One or more vectors x, with their zeros.
pub struct Coefficients {
    pub names: Option<Vec<String>>,
    pub vectors: Vec<Vec<f64>>,
    /// The response that each of several belongs to.
    pub responses: Option<Vec<String>>,
    /// Whether each entry is two numbers, the real part and the imaginary.
    pub is_complex: bool,
}

impl Coefficients {
    pub fn of(x: Vec<f64>, names: Option<&[String]>) -> Self {
        Self { names: names.map(Vec::from), vectors: vec![x], responses: None, is_complex: false }
    }

    /// Saves one vector as a column, and several as a row each.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (names, parts) = (self.names.as_deref(), 1 + usize::from(self.is_complex));
        let length = self.vectors.first().map_or(0, Vec::len) / parts;
        let [x] = &self.vectors[..] else {
            let corner = self.responses.iter().map(|_| "response".to_owned());
            let header =
                names.map(|names| Vec::from_iter(corner.chain(headings(names, self.is_complex))));
            let shape = [self.vectors.len(), length];
            let mut file = RowFile::of_kind(path, &shape, header.as_deref(), self.is_complex)?;
            for (at, x) in self.vectors.iter().enumerate() {
                file.write(self.responses.as_ref().map(|names| &names[at][..]), x)?;
            }
            return file.commit();
        };
        let values = headings(&["coefficient".into()], self.is_complex);
        let header = [vec!["variable".into()], values].concat();
        let mut file =
            RowFile::of_kind(path, &[length], names.map(|_| &header[..]), self.is_complex)?;
        for (index, value) in x.chunks(parts).enumerate() {
            file.write(names.map(|names| &names[index][..]), value)?;
        }
        file.commit()
    }
}

/// The headings of these variables in text, where a complex one takes two columns.
pub fn headings(names: &[String], is_complex: bool) -> Vec<String> {
    let parts: &[&str] = if is_complex { &[" (real)", " (imaginary)"] } else { &[""] };
    names.iter().flat_map(|name| parts.iter().map(move |part| format!("{name}{part}"))).collect()
}

/// An array that is written a row at a time. Only text keeps the header and the labels.
pub enum RowFile {
    Npy(OutputFile),
    Text(Box<csv::Writer<OutputFile>>),
}

impl RowFile {
    pub fn create(path: &Path, shape: &[usize], header: Option<&[String]>) -> Result<Self> {
        Self::of_kind(path, shape, header, false)
    }

    pub fn of_kind(
        path: &Path,
        shape: &[usize],
        header: Option<&[String]>,
        is_complex: bool,
    ) -> Result<Self> {
        let mut file = OutputFile::create(path)?;
        if has_extension(path, "npy") {
            match is_complex {
                true => l0_io::write_complex_npy_header(&mut file, shape)?,
                false => l0_io::write_npy_header(&mut file, shape)?,
            }
            return Ok(Self::Npy(file));
        }
        let delimiter = if has_extension(path, "csv") { b',' } else { b'\t' };
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(file);
        if let Some(names) = header {
            writer.write_record(names.iter().map(|name| inert(name)))?;
        }
        Ok(Self::Text(Box::new(writer)))
    }

    pub fn write<'a>(
        &mut self,
        labels: impl IntoIterator<Item = &'a str>,
        values: &[f64],
    ) -> Result<()> {
        match self {
            Self::Npy(file) => {
                values.iter().try_for_each(|it| file.write_all(&it.to_le_bytes()))?
            }
            Self::Text(writer) => {
                // `{:?}` keeps every digit, and uses an exponent where that is shorter.
                let spell =
                    |&value: &f64| if value == 0.0 { "0".into() } else { format!("{value:?}") };
                let labels = labels.into_iter().map(inert);
                writer.write_record(labels.chain(values.iter().map(spell)))?;
            }
        }
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Self::Npy(file) => file.commit()?,
            Self::Text(writer) => writer.into_inner().map_err(|it| it.into_error())?.commit()?,
        }
        Ok(())
    }
}

/// A name that a spreadsheet will not run as a formula.
fn inert(name: &str) -> String {
    let is_formula = name.starts_with(['=', '+', '-', '@', '\t', '\r']);
    let is_number = name.parse::<f64>().is_ok_and(f64::is_finite);
    if is_formula && !is_number { format!("'{name}") } else { name.into() }
}
