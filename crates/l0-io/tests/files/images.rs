use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use l0_io::{Cube, Error, Maps, Matrix, Reader, Responses, RowIndex, Source};

use crate::{assert_refused, npy, sample, spell, text};

fn open(source: &Source, bands: usize) -> Result<Cube, Error> {
    match Reader::new().responses_for(source, &RowIndex::new(bands))? {
        Responses::Cube(cube) => Ok(cube),
        Responses::Columns(columns) => panic!("{columns:?}"),
    }
}

/// A value that shows where it belongs.
fn value(row: usize, col: usize, band: usize) -> f64 {
    (row * 100 + col * 10 + band) as f64
}

#[track_caller]
fn assert_image(mut cube: Cube, size: (usize, usize)) {
    assert_eq!(cube.size(), size);
    let mut pixel = 0;
    while let Some(block) = cube.next() {
        let block = block.unwrap();
        for index in 0..block.cols() {
            let (row, col) = cube.position(pixel);
            let expected = (0..cube.bands()).map(|band| value(row, col, band));
            assert!(expected.eq(block.column(index).iter().copied()), "pixel {row}, {col}");
            pixel += 1;
        }
    }
    assert_eq!(pixel, size.0 * size.1);
}

/// The values of an image whose bands are on this axis.
fn interleaved(band_axis: usize, (rows, cols): (usize, usize), bands: usize) -> Vec<f64> {
    let at = |i: usize| match band_axis {
        0 => value(i / cols % rows, i % cols, i / cols / rows),
        1 => value(i / cols / bands, i % cols, i / cols % bands),
        _ => value(i / bands / cols, i / bands % cols, i % bands),
    };
    (0..rows * cols * bands).map(at).collect()
}

fn envi(folder: &Path, name: &str, fields: &str, data: &[u8]) -> PathBuf {
    let path = folder.join(name);
    fs::write(&path, data).unwrap();
    fs::write(path.with_extension("hdr"), format!("ENVI\r\n; a = {{\r\n{fields}\r\n")).unwrap();
    path
}

/// Writes the first two bands of a cube as maps.
fn copy(cube: Cube, path: &Path) {
    let mut maps = Maps::create(path, &cube, &["soil, dry".into(), "tree".into()]).unwrap();
    for block in cube {
        let block = block.unwrap();
        (0..block.cols()).for_each(|it| maps.write_pixel(&block.column(it)[..2]).unwrap());
    }
    assert!(!path.exists());
    maps.commit().unwrap();
}

#[test]
fn every_interleave_is_read_and_written_across_blocks() {
    let (folder, size) = (tempfile::tempdir().unwrap(), (521, 509));
    for (axis, interleave) in ["bsq", "BIL", "bip"].into_iter().enumerate() {
        let values = interleaved(axis, size, 3).into_iter();
        let data: Vec<u8> =
            [9; 5].into_iter().chain(values.flat_map(|it| (it as u16).to_be_bytes())).collect();
        let fields = format!(
            "samples = 509\nlines   = 521\nBands = 3\nheader offset = 5\ndata type = 12\n\
             byte order = 1\ninterleave = {interleave}\nmap info = {{UTM, 1,\n 1, units=Meters}}"
        );
        let path = envi(folder.path(), "scene.img", &fields, &data);
        assert_image(open(&Source::new(path.with_extension("hdr")), 3).unwrap(), size);
        for name in [format!("{axis}.img"), format!("{axis}.npy")] {
            let output = folder.path().join(name);
            copy(open(&Source::new(&path), 3).unwrap(), &output);
            assert_image(open(&Source::new(output), 2).unwrap(), size);
        }
        let header = fs::read_to_string(folder.path().join(format!("{axis}.hdr"))).unwrap();
        for part in [&interleave.to_lowercase(), "{UTM, 1, 1, units=Meters}", "soil_ dry,\n tree}"]
        {
            assert!(header.contains(part), "{header}");
        }
    }
}

#[test]
fn the_bands_of_an_array_are_the_axis_of_the_right_length() {
    let folder = tempfile::tempdir().unwrap();
    let shapes = [[5, 3, 4], [3, 5, 4], [3, 4, 5]].into_iter().enumerate();
    let arrays = shapes.map(|(axis, shape)| text(npy(&shape, interleaved(axis, (3, 4), 5))));
    let packed = ["cubes.npz:C", "cubes.npz:F", "cube.mat", "v73.mat:cube"].map(sample);
    for (index, source) in arrays.chain(packed).enumerate() {
        assert_image(open(&source, 5).unwrap(), (3, 4));
        assert_refused(open(&source, 6), &["×", "6 rows"]);
        for name in [format!("{index}.hdr"), format!("{index}.npy")] {
            let output = folder.path().join(name);
            copy(open(&source, 5).unwrap(), &output);
            assert_image(open(&Source::new(output), 2).unwrap(), (3, 4));
        }
    }
}

#[test]
fn bad_bands_and_no_data_are_missing_in_libraries_and_images() {
    let folder = tempfile::tempdir().unwrap();
    let data = [10.0, 20.0, 30.0, -1.23e34, 50.0, 60.0].map(f32::to_le_bytes).concat();
    let common = "data type = 4\nbyte order = 0\nbbl = {1, 0.0, 1}\ndata ignore value = -1.23e34\n\
                  reflectance scale factor = 10\nlines = 2";
    let fields = format!(
        "{common}\nsamples = 3\nbands = 1\nfile type = ENVI Spectral Library\n\
         spectra names = {{\n Alunite GDS84,\n Calcite}}\nwavelength = {{0.4, 0.5, 0.6}}"
    );
    let library = Source::new(envi(folder.path(), "minerals.sli", &fields, &data));
    let mut reader = Reader::new();
    let read = reader.matrix_with_gaps(&library).unwrap();
    assert_eq!(spell(&read.matrix), "1 NaN 3 | NaN NaN 6");
    assert_eq!(read.names.as_deref().unwrap(), ["Alunite GDS84", "Calcite"]);
    assert_eq!(
        spell(&reader.matrix_with_gaps(&library.pick("calcite")).unwrap().matrix),
        "NaN NaN 6"
    );

    let mut with_last = |last: u32| {
        let fields =
            format!("{common}\nsamples=1\nbands=3\ninterleave=bip\nwavelength={{400,500,{last}}}");
        reader.responses_for(
            &Source::new(envi(folder.path(), "scene", &fields, &data)),
            &read.row_index(),
        )
    };
    let Ok(Responses::Cube(mut cube)) = with_last(601) else { panic!("this is an image") };
    assert_eq!(spell(&cube.next().unwrap().unwrap()), spell(&read.matrix));
    assert_refused(with_last(900), &["wavelength is 900 where the matrix has 0.6"]);
}

#[test]
fn an_image_is_paired_with_a_table_by_wavelength_in_any_unit() {
    let folder = tempfile::tempdir().unwrap();
    let fields = "samples=1\nlines=1\nbands=4\ndata type=1\ninterleave=bsq\nbbl={0,1,1,1}\n\
                  wavelength={400,500,625,800}";
    let image = Source::new(envi(folder.path(), "scene", fields, &[1, 2, 3, 4]));
    for (library, expected) in [
        ("Wavelength (um),a\n0.8,1\n0.625,1\n0.5,1\n0.4,1\n", "4 3 2 NaN"),
        ("wavenumber,a\n12500,1\n16000,1\n20000,1\n25000,1\n", "4 3 2 NaN"),
        (",a\n625,1\n400,1\n800,1\n", "3 NaN 4"),
        ("band,a\n1,1\n2,1\n3,1\n4,1\n", "NaN 2 3 4"),
    ] {
        let rows = Reader::new().matrix_with_gaps(&text(library)).unwrap().row_index();
        let Ok(Responses::Cube(mut cube)) = Reader::new().responses_for(&image, &rows) else {
            panic!("{library}")
        };
        assert_eq!(spell(&cube.next().unwrap().unwrap()), expected, "{library}");
    }
}

#[test]
fn frame_offsets_are_passed_over() {
    let (folder, size) = (tempfile::tempdir().unwrap(), (2, 3));
    let padded = |parts: Vec<Vec<u8>>, before, after| {
        parts
            .iter()
            .flat_map(|part| [&vec![9; before], &part[..], &vec![9; after]].concat())
            .collect::<Vec<u8>>()
    };
    for (axis, name, run, plane) in [(0, "bsq", 3, 6), (1, "bil", 3, 12), (2, "bip", 4, 12)] {
        let values = Vec::from_iter(interleaved(axis, size, 4).iter().map(|&it| it as u8));
        let planes =
            values.chunks(plane).map(|it| padded(it.chunks(run).map(Vec::from).collect(), 1, 2));
        let data = padded(planes.collect(), 4, 3);
        let fields = format!(
            "samples=3\nlines=2\nbands=4\ndata type=1\ninterleave={name}\n\
             major frame offsets={{4, 3}}\nminor frame offsets={{1, 2}}"
        );
        let open = |data: &[u8]| open(&Source::new(envi(folder.path(), name, &fields, data)), 4);
        assert_image(open(&data).unwrap(), size);
        assert_refused(open(&values), &["frame offsets", "there are 24"]);
    }
}

#[test]
fn a_header_is_read_as_its_writers_mean_it() {
    let folder = tempfile::tempdir().unwrap();
    let fields = "samples=1\nlines=1\nbands=2\ndata type=4\nbyte order=0\ninterleave=bip\n\
                  data ignore value=-99999999\nreflectance scale factor=0.000\n\
                  data reflectance gain values={0.5, 0.5}";
    let data = [-1e8, 3.0].map(f32::to_le_bytes).concat();
    let (image, mut reader) =
        (Source::new(envi(folder.path(), "scene", fields, &data)), Reader::new());
    let Ok(Responses::Cube(mut cube)) = reader.responses_for(&image, &RowIndex::new(2)) else {
        panic!("this is an image");
    };
    assert_eq!(spell(&cube.next().unwrap().unwrap()), "NaN 3");
    assert!(reader.take_notes().concat().contains("reflectance gain"));
}

const SMALL: &str = "samples = 2\nlines = 2\nbands = 2\ndata type = 1\ninterleave = bip";

#[test]
fn a_header_that_does_not_fit_its_data_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (more, parts) in [
        ("lines = 3", &["scene.img", "cut short"][..]),
        ("lines = 1", &["4 bytes, but there are 8"]),
        ("lines = 99999999999999", &["limit"]),
        ("header offset = 18446744073709551615", &["cut short"]),
        ("lines = two", &["line 8", "\"two\""]),
        ("data type = 6", &["complex"]),
        ("data type = 2", &["byte order"]),
        ("interleave = xyz", &["bsq, bil or bip"]),
        ("bbl = {1}", &["1 entries, for 2 bands"]),
        ("wavelength = {1,", &["line 8", "never closed"]),
        ("bands = 4\nlines = 1", &["4 bands", "2 rows"]),
    ] {
        let path = envi(folder.path(), "scene.img", &format!("{SMALL}\n{more}"), &[1; 8]);
        assert_refused(open(&Source::new(path), 2), parts);
    }
    fs::write(folder.path().join("scene.csv"), "1\n2\n").unwrap();
    assert_eq!(
        Reader::new().vector(&Source::new(folder.path().join("scene.csv"))),
        Ok(vec![1.0, 2.0])
    );
}

#[test]
fn maps_replace_no_other_image_and_end_in_nan_if_cut_short() {
    let (folder, names) = (tempfile::tempdir().unwrap(), ["a".into(), "b".into()]);
    let cube = open(&Source::new(envi(folder.path(), "scene.img", SMALL, &[1; 8])), 2).unwrap();
    envi(folder.path(), "other.sli", SMALL, &[1; 8]);
    let create = |name| Maps::create(folder.path().join(name), &cube, &names);
    assert_refused(create("scene.dat"), &["scene.hdr", "an input"]);
    assert_refused(create("other.img"), &["other.hdr", "other.sli"]);
    drop(create("dropped.img").unwrap());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);

    let mut maps = create("maps.img").unwrap();
    assert_refused(maps.write_pixel(&[1.0]), &["2 values"]);
    maps.write(&l0_io::Matrix::from_rows(&[[1.0, 3.0, 5.0], [2.0, 4.0, 6.0]])).unwrap();
    maps.commit().unwrap();
    let block = open(&Source::new(folder.path().join("maps.img")), 2).unwrap().next();
    assert_eq!(spell(&block.unwrap().unwrap()), "1 2 | 3 4 | 5 6 | NaN NaN");
}

#[test]
fn a_large_packed_cube_is_read_whole() {
    let (folder, size) = (tempfile::tempdir().unwrap(), (521, 509));
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    let values = interleaved(0, size, 3).into_iter().flat_map(f64::to_le_bytes);
    packer.write_all(&values.collect::<Vec<_>>()).unwrap();
    fs::write(folder.path().join("scene.img"), packer.finish().unwrap()).unwrap();
    let header = "; made by hand\nENVI\nsamples = 509\nlines = 521\nbands = 3\ndata type = 5\n\
                  byte order = 0\ninterleave = bsq\nfile compression = 1";
    fs::write(folder.path().join("scene.hdr"), header).unwrap();
    assert_image(open(&Source::new(folder.path().join("scene.hdr")), 3).unwrap(), size);

    let blocks = open(&sample("layers.mat:cube"), 7).unwrap().map(Result::unwrap);
    let expected = (0..7 * 200_000).map(|it| f64::from((it % 7 * 200_000 + it / 7) % 13));
    assert!(blocks.flat_map(Matrix::into_column_major).eq(expected));
}
