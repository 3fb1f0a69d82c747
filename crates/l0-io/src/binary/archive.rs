//! Zip archives: NumPy's `.npz`, and the container of a workbook.

use std::io::{BufReader, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::dense::{Array, Dense};
use super::{npy, sparse};
use crate::error::{Fault, Result, fail};
use crate::source::Seekable;
use crate::{limits, names};

/// An archive starts with a member or, if it has none, with its closing record.
pub const MAGICS: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];

/// The longest mark that is found wherever it lies.
const MARK_BYTES: usize = 32;

pub type File = BufReader<Box<dyn Seekable>>;

pub struct Archive {
    zip: ZipArchive<File>,
    length: u64,
    members: Vec<String>,
}

impl Archive {
    pub fn open(file: Box<dyn Seekable>, length: u64) -> Result<Self> {
        let zip = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
        let members = zip.file_names().map(|name| name.map(String::from).map_err(damaged));
        Ok(Self { members: members.collect::<Result<_>>()?, zip, length })
    }

    pub fn is_workbook(&self) -> bool {
        self.members.iter().any(|name| name.to_lowercase().ends_with("workbook.xml"))
    }

    /// Reads the array that `wanted` names. Also returns the column, if it names one.
    pub fn read_array(mut self, wanted: Option<&str>) -> Result<(Array, Option<&str>)> {
        let array =
            |(index, name): (usize, &String)| Some((index, name.strip_suffix(".npy")?.into()));
        let (indices, arrays): (Vec<usize>, Vec<String>) =
            self.members.iter().enumerate().filter_map(array).unzip();
        if arrays.is_empty() {
            fail!(
                "the archive is no .xlsx workbook and holds no NumPy array; save as .xlsx or CSV"
            );
        }
        let has = |wanted: &&str| arrays.iter().any(|name| name == wanted);
        let has_places = ["indptr", "row", "coords", "offsets"].iter().any(has);
        if has_places && ["format", "shape", "data"].iter().all(has) {
            let mut format = Vec::new();
            self.zip.by_name("format.npy").map_err(damaged)?.take(1024).read_to_end(&mut format)?;
            // Its text ends the member, in characters of one byte or of four.
            format.retain(|&byte| byte != 0);
            let length = self.length;
            let array =
                |name: &str| match self.member(indices[names::find(&arrays, name, "array")?])? {
                    Array::Matrix(columns) => Ok(columns),
                    Array::Cube(raster) => Err(Dense::no_matrix(&raster.axes)),
                };
            let format = &format[format.len().saturating_sub(3)..];
            return Ok((Array::Matrix(sparse::dense(format, length, array)?), wanted));
        }
        let (index, column) = names::pick(&arrays, wanted, "array")?;
        Ok((self.member(indices[index])?, column))
    }

    fn member(&mut self, index: usize) -> Result<Array> {
        let member = self.zip.by_index(index).map_err(damaged)?;
        let (packed, size) = (member.compressed_size().min(self.length), member.size());
        npy::read_member(member, size, packed)
    }

    /// The file, once it is known to unpack to a reasonable size, and which of these short `marks`
    /// it holds.
    pub fn into_checked_file<const N: usize>(
        mut self,
        marks: [&str; N],
    ) -> Result<(File, [bool; N])> {
        let (mut total, mut are_found, mut window) = (0u64, [false; N], Vec::new());
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index).map_err(damaged)?;
            let size = member.size();
            total = total.saturating_add(size);
            limits::check_unpacked(self.length, total, limits::UNPACKED_WORKBOOK_BYTES)?;
            // The stated size is only a claim.
            let mut member = member.take(size + 1);
            while member.by_ref().take(1 << 16).read_to_end(&mut window)? > 0 {
                for (is_found, mark) in are_found.iter_mut().zip(marks) {
                    *is_found |= memchr::memmem::find(&window, mark.as_bytes()).is_some();
                }
                window.drain(..window.len().saturating_sub(MARK_BYTES));
            }
            if member.limit() == 0 {
                fail!("the archive is damaged: a member is larger than its stated size");
            }
        }
        let mut file = self.zip.into_inner();
        file.rewind()?;
        Ok((file, are_found))
    }
}

fn damaged(error: ZipError) -> Fault {
    Fault::new(format!("the archive is damaged or cut short ({error})"))
}
