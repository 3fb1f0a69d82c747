//! MAT-files of version 7.3, which are HDF5 files, through the hdf5-reader crate.

use std::io::{self, Read, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use hdf5_reader::error::Error;
use hdf5_reader::{ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions, RangeRequestStorage};

use super::class::{self, Class};
use super::slabs::Slabs;
use crate::binary::dense::{Array, Dense};
use crate::binary::element::Element;
use crate::error::{Fault, Result, fail, quote};
use crate::limits;
use crate::source::Seekable;

pub fn read(
    file: Box<dyn Seekable>,
    length: u64,
    wanted: Option<&str>,
) -> Result<(Array, Option<&str>)> {
    let room = limits::unpacking_room(length, limits::UNPACKED_ARRAY_BYTES) as usize;
    // Each chunk is read once, so a cache would only cost memory.
    let options = OpenOptions::default().with_chunk_cache_bytes(0).with_max_read_bytes(room);
    let file = Hdf5File::from_storage_with_options(Arc::new(storage(file, length)), options);
    let (groups, datasets) = file.and_then(|file| file.root_group()?.members()).map_err(damaged)?;

    let mut variables: Vec<_> =
        datasets.iter().map(|it| (it.name().to_owned(), class(it))).collect();
    // MATLAB keeps the insides of cells and objects in groups such as `#refs#`.
    variables.extend(groups.iter().filter(|group| !group.name().starts_with('#')).map(|group| {
        let is_sparse = group.attribute("MATLAB_sparse").is_ok();
        (group.name().to_owned(), if is_sparse { Class::Sparse } else { Class::Other })
    }));
    let (index, column) = class::pick(&variables, wanted)?;
    let (dataset, name) = (&datasets[index], quote(&variables[index].0));
    // An empty array is stored as its shape.
    if dataset.attribute("MATLAB_empty").is_ok() {
        fail!("{name} is empty");
    }
    let Some(element) = element(dataset.dtype()) else {
        fail!("{name} is stored in a type that MATLAB does not use");
    };
    let axes = dataset.shape().iter().rev().map(|&axis| axis as usize).collect();
    let dense = Dense { element, axes, is_fortran: true };
    dense.check_unpacked(length)?;
    if dense.axes.is_empty() {
        fail!("{name} has no shape");
    }
    let mut bytes = Slabs::new(dataset, element.size, |error| io::Error::other(damaged(error)));
    Ok((dense.read(&mut bytes)?, column))
}

fn storage(file: Box<dyn Seekable>, length: u64) -> RangeRequestStorage {
    let file = Mutex::new(file);
    RangeRequestStorage::new(length, move |start, count| {
        if count as u64 > length.saturating_sub(start) {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        let (mut file, mut bytes) =
            (file.lock().unwrap_or_else(PoisonError::into_inner), vec![0; count]);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    })
}

/// Text and objects are stored as integers too, so only the stated class tells them from numbers.
fn class(dataset: &Dataset) -> Class {
    let stated = dataset.attribute("MATLAB_class").and_then(|it| it.read_string());
    let kind =
        stated.as_deref().unwrap_or_default().trim_end_matches(|it: char| it.is_ascii_digit());
    if matches!(kind, "double" | "single" | "int" | "uint" | "logical") {
        Class::Numeric
    } else {
        Class::Other
    }
}

fn element(kind: &Datatype) -> Option<Element> {
    let (letter, size, order) = match kind {
        Datatype::FloatingPoint { size: size @ (4 | 8), byte_order } => ('f', size, byte_order),
        Datatype::FixedPoint { size, signed: true, byte_order } => ('i', size, byte_order),
        Datatype::FixedPoint { size, signed: false, byte_order } => ('u', size, byte_order),
        Datatype::Compound { size, fields } => {
            let [real, other] = &fields[..] else { return None };
            let part = element(&real.datatype).filter(|part| !part.is_complex)?;
            let is_alike = format!("{:?}", real.datatype) == format!("{:?}", other.datatype);
            let places = [real.byte_offset, other.byte_offset, *size].map(|it| it as usize);
            let is_pair =
                real.name == "real" && is_alike && places == [0, part.size, 2 * part.size];
            return is_pair.then(|| part.paired());
        }
        _ => return None,
    };
    Element::new(&format!("{letter}{size}"), *order == ByteOrder::BigEndian)
}

fn damaged(error: Error) -> Fault {
    Fault::new(format!(
        "this MAT-file of version 7.3 is damaged or cut short ({error}); if MATLAB loads it, save \
         it again with save('data.mat', '-v7')"
    ))
}
