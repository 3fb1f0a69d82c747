//! From an ENVI header and its data to a matrix or a cube.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use l0_core::notice::Notice;

use super::header::{Header, is_header};
use super::{files, frames};
use crate::binary::dense::{Array, Dense};
use crate::binary::element::Element;
use crate::binary::raster::{Raster, Scene};
use crate::columns::Columns;
use crate::error::{Fault, Result, counted, fail};
use crate::missing::Codes;
use crate::source::{Input, Seekable};
use crate::spool::spool;
use crate::{limits, names};

/// The fields that place an image on a map.
const GEOGRAPHY: [&str; 8] = [
    "map info",
    "projection info",
    "coordinate system string",
    "geo points",
    "rpc info",
    "pixel size",
    "x start",
    "y start",
];

/// Each with the value that changes nothing. They are not applied, since the other file may be in
/// the same counts.
const CALIBRATIONS: [(&str, f64); 4] = [
    ("data gain values", 1.0),
    ("data offset values", 0.0),
    ("data reflectance gain values", 1.0),
    ("data reflectance offset values", 0.0),
];

/// The ENVI header beside a data file, if there is one.
pub fn describes(data: &Path) -> Option<PathBuf> {
    let (header, mut head) = (files::header_of(data)?, Vec::new());
    File::open(&header).ok()?.take(1024).read_to_end(&mut head).ok()?;
    is_header(&head).then_some(header)
}

/// Reads the data that a header describes. With no `data`, it is looked for beside the header.
pub fn read(header_path: &Path, data: Option<&Path>, notes: &mut Vec<Notice>) -> Result<Array> {
    let header = Header::read(File::open(header_path)?)?;
    let data = data.map_or_else(|| find_data(header_path), |path| Ok(path.to_owned()))?;
    let [samples, lines, bands] = ["samples", "lines", "bands"].map(|key| header.required(key));
    let (samples, lines, bands) = (samples?, lines?, bands?);
    let is_library = header
        .text("file type")
        .map_or(data.extension().is_some_and(|it| it.eq_ignore_ascii_case("sli")), |kind| {
            kind.to_lowercase().contains("spectral library")
        });
    let (axes, band_axis) = match header.text("interleave").map(str::to_lowercase).as_deref() {
        _ if is_library && bands != 1 => {
            return Err(header.fault("bands", "must be 1 in a library"));
        }
        Some("bsq") => ([bands, lines, samples], 0),
        Some("bil") => ([lines, bands, samples], 1),
        Some("bip") => ([lines, samples, bands], 2),
        _ if bands == 1 => ([bands, lines, samples], 0),
        Some(_) => return Err(header.fault("interleave", "must be bsq, bil or bip")),
        None => fail!("the ENVI header has no \"interleave\""),
    };
    let mut dense = Dense { element: element(&header)?, axes: axes.into(), is_fortran: false };
    let mut start = header.number("header offset")?.unwrap_or(0);
    let in_data = |cause: Fault| Fault::new(format!("its data, {}: {cause}", data.display()));
    let is_packed = header.number::<u8>("file compression")? == Some(1);
    let (mut file, mut length) = open(&data, is_packed).map_err(in_data)?;
    if let Some(bare) = frames::strip(&header, &dense, &mut file, (start, length))? {
        ((file, length), start) = (bare, 0);
    }
    check_length(&dense, length.saturating_sub(start), notes).map_err(in_data)?;

    let scene = scene(&header, if is_library { samples } else { bands }, notes)?;
    if !is_library {
        let files = vec![header_path.to_owned(), data];
        let scene = Scene { band_axis: Some(band_axis), files, ..scene };
        return Ok(Array::Cube(Raster { scene, ..dense.into_raster(axes, file, start) }));
    }
    // Each line of a library is a spectrum.
    (dense.axes, dense.is_fortran) = (vec![samples, lines], true);
    file.seek(SeekFrom::Start(start))?;
    let mut values = dense.read_matrix(&mut file)?.into_column_major();
    scene.calibrate(&mut values, samples, Codes::default(), dense.element);
    Ok(Array::Matrix(Columns {
        names: header.list("spectra names", lines, "spectra")?,
        wavelengths: scene.wavelengths,
        is_upright: true,
        ..Columns::new(limits::shaped(samples, lines, values)?)
    }))
}

fn open(data: &Path, is_packed: bool) -> Result<(Box<dyn Seekable>, u64)> {
    let input = Input::open(data)?;
    if !is_packed {
        return input.into_stored();
    }
    let (kept, length) = spool(input.unpacked()?.into_stream())?;
    Ok((Box::new(kept), length))
}

fn find_data(header: &Path) -> Result<PathBuf> {
    match &files::data_of(header)[..] {
        [data] => Ok(data.clone()),
        [] => fail!("no data file lies beside this ENVI header; name the data file instead"),
        several => {
            let paths: Vec<_> = several.iter().map(|path| path.display().to_string()).collect();
            fail!("this ENVI header could describe {}; name one of them", names::list(&paths))
        }
    }
}

fn element(header: &Header) -> Result<Element> {
    let code = match header.required("data type")? {
        1 => "u1",
        2 => "i2",
        3 => "i4",
        4 => "f4",
        5 => "f8",
        12 => "u2",
        13 => "u4",
        14 => "i8",
        15 => "u8",
        6 | 9 => return Err(header.fault("data type", "is complex; only real data can be fit")),
        _ => "",
    };
    let order = if matches!(code, "u1" | "") { 0 } else { header.required("byte order")? };
    if order > 1 {
        return Err(header.fault("byte order", "must be 0 or 1"));
    }
    Element::new(code, order == 1).ok_or_else(|| header.fault("data type", "is not known"))
}

/// A wrong type or shape in the header shows only in the length. A little padding is harmless.
fn check_length(dense: &Dense, found: u64, notes: &mut Vec<Notice>) -> Result<()> {
    dense.check_length(found)?;
    let needed = dense.bytes()?;
    let longest = dense.axes.iter().max().map_or(1, |&axis| axis as u64);
    if found - needed >= needed / longest {
        fail!(
            "the header describes {needed} bytes, but there are {found}; check its shape and type"
        );
    } else if found > needed {
        notes.push(detail!(
            "padding",
            "skipped {} after the data",
            counted((found - needed) as usize, "byte")
        ));
    }
    Ok(())
}

fn scene(header: &Header, bands: usize, notes: &mut Vec<Notice>) -> Result<Scene> {
    let flags: Vec<f64> = header.list("bbl", bands, "bands")?.unwrap_or_default();
    let bad_bands: Vec<usize> = (0..flags.len()).filter(|&band| flags[band] == 0.0).collect();
    if bad_bands.len() == bands {
        return Err(header.fault("bbl", "marks every band as bad"));
    } else if !bad_bands.is_empty() {
        notes.push(detail!(
            "bad_bands",
            "the header marks {} of {bands} bands as bad",
            bad_bands.len()
        ));
    }
    // Some writers put 0 for none.
    let scale =
        header.number::<f64>("reflectance scale factor")?.filter(|&it| it != 1.0 && it != 0.0);
    if scale.is_some_and(|scale| !scale.is_normal() || scale < 0.0) {
        return Err(header.fault("reflectance scale factor", "must be positive"));
    }
    notes
        .extend(scale.map(|it| {
            detail!("scale", "divided the values by the reflectance scale factor, {it}")
        }));
    for (key, neutral) in CALIBRATIONS {
        let mut values = header.text(key).into_iter().flat_map(|list| list.split(','));
        if values.any(|value| value.trim().parse().is_ok_and(|value: f64| value != neutral)) {
            notes.push(
                warning!("gains", "did not apply the header's \"{key}\"")
                    .about(key, "keys of the header were not applied")
                    .advise("calibrate the image first, unless the library is in the same counts"),
            );
        }
    }
    let kept = |key: &&str| Some(format!("{key} = {}\n", header.verbatim(key)?));
    Ok(Scene {
        wavelengths: header.list("wavelength", bands, "bands")?,
        bad_bands,
        no_data: header.number("data ignore value")?,
        scale,
        geography: GEOGRAPHY.iter().filter_map(kept).collect(),
        ..Scene::default()
    })
}
