//! A cube as the response, and an ENVI library as the matrix.

use std::fs;

use l0_io::{Reader, Responses, RowIndex, Source};
use serde_json::json;

use crate::folder::{Folder, assert_holds, number};

const SOLVE: &str = "solve --matrix library.sli --max-nonzeros 2 --nonnegative --bound none";
const SPECTRA: [[f64; 6]; 3] = [
    [1.0, 2.0, 0.0, 4.0, 1.0, 3.0],
    [5.0, 0.0, 1.0, 1.0, 2.0, 0.0],
    [0.0, 1.0, 7.0, 2.0, 0.0, 1.0],
];

/// The abundances at a row and column of an image of 2 × 3 pixels.
fn truth(row: usize, col: usize) -> [f64; 3] {
    std::array::from_fn(|it| if it == col { 0.0 } else { (1 + row + it) as f64 })
}

fn mixed(row: usize, col: usize, band: usize) -> f64 {
    (0..3).map(|it| truth(row, col)[it] * SPECTRA[it][band]).sum()
}

/// A library whose band 0 is bad, and a scene whose band 4 is. The scene's pixel (0, 1) has no
/// data, and (1, 2) lacks band 2.
fn scene() -> Folder {
    let folder = Folder::new();
    let spoil = |mut spectrum: [f64; 6]| {
        spectrum[0] = 50.0;
        spectrum.map(f64::to_le_bytes).concat()
    };
    folder.write("library.sli", SPECTRA.map(spoil).concat());
    folder.write(
        "library.hdr",
        "ENVI\nsamples = 6\nlines = 3\nbands = 1\ndata type = 5\nbyte order = 0\n\
         file type = ENVI Spectral Library\nbbl = {0,1,1,1,1,1}\n\
         spectra names = {clay, <b>sand, chalk}\n",
    );
    let value = |index: usize| match (index / 18, index % 3, index / 3 % 6) {
        (0, 1, _) | (1, 2, 2) => -9999,
        (_, _, 4) => 77,
        (row, col, band) => (100.0 * mixed(row, col, band)) as i16,
    };
    folder.write("scene.img", (0..36).flat_map(|it| value(it).to_le_bytes()).collect::<Vec<_>>());
    folder.write(
        "scene.hdr",
        "ENVI\nsamples = 3\nlines = 2\nbands = 6\ndata type = 2\nbyte order = 0\ninterleave = bil\n\
         reflectance scale factor = 100\nbbl = {1,1,1,1,0,1}\ndata ignore value = -9999\n\
         map info = {UTM, 1, 1, 500000, 4000000, 30, 30, 11, North}\n",
    );
    folder
}

/// Checks that a file holds the true abundances, or NaN where `is_absent`.
#[track_caller]
fn assert_maps(folder: &Folder, name: &str, is_absent: impl Fn(usize, usize) -> bool) {
    let read = Reader::new().responses_for(&Source::new(folder.path(name)), &RowIndex::new(3));
    let Ok(Responses::Cube(mut maps)) = read else { panic!("{read:?}") };
    let block = maps.next().unwrap().unwrap();
    assert_eq!(maps.size(), (2, 3));
    for pixel in 0..6 {
        let (row, col) = maps.position(pixel);
        for (found, expected) in block.column(pixel).iter().zip(truth(row, col)) {
            let is_right =
                if is_absent(row, col) { found.is_nan() } else { (found - expected).abs() < 1e-9 };
            assert!(is_right, "{name} has {found} for {expected} at {row}, {col}");
        }
    }
}

#[test]
fn a_scene_is_unmixed_without_its_bad_bands_and_missing_values() {
    let folder = scene();
    let options = "--response scene.hdr --output maps.hdr --report maps.html";
    let run = folder.run(&format!("{SOLVE} {options}")).exits(0);
    assert_holds(&run.stdout, &["2 × 3", "no_data   1", "optimal   5", "chalk"]);
    assert_holds(&run.stderr, &["left out 1 of 6 rows", "1 of 6 bands as bad", "1 of 6 pixels"]);
    assert_maps(&folder, "maps.img", |row, col| (row, col) == (0, 1));
    assert_holds(&folder.read("maps.hdr"), &["interleave = bil", "map info = {UTM", "chalk"]);
    let page = folder.read("maps.html");
    assert_holds(&page, &["Proven optimal.", "4 bands", "&lt;b&gt;sand", "data:image/png"]);
    assert!(!page.contains("<b>"));
}

#[test]
fn each_pixel_has_its_line_of_json_or_text() {
    let folder = scene();
    let run = folder.run(&format!("{SOLVE} --response scene.img --json --output x.csv")).exits(0);
    let results = run.json_lines();
    assert_eq!((results.len(), &results[1]["status"]), (6, &json!("no_data")));
    let last = ["row", "column", "dropped_rows"].map(|field| number(&results[5][field]));
    assert_eq!((last, &results[5]["support"]), ([1.0, 2.0, 1.0], &json!([0, 1])));
    assert_holds(&folder.read("x.csv"), &["row,column,clay,", "\n0,1,NaN,NaN,NaN\n"]);
}

#[test]
fn an_array_gives_maps_with_its_own_axes() {
    let folder = scene();
    let mut file = Vec::new();
    l0_io::write_npy_header(&mut file, &[6, 2, 3]).unwrap();
    file.extend((0..36).flat_map(|it| mixed(it / 3 % 2, it % 3, it / 6).to_le_bytes()));
    folder.write("cube.npy", file);
    folder.run(&format!("{SOLVE} --response cube.npy --output maps.img")).exits(0);
    assert_maps(&folder, "maps.img", |_, _| false);
    folder.run(&format!("{SOLVE} --response cube.npy --output maps.npy")).exits(0);
    let saved = fs::read(folder.path("maps.npy")).unwrap();
    assert_holds(&String::from_utf8_lossy(&saved), &["(3,2,3,)"]);
}

#[test]
fn a_code_that_the_header_does_not_name_is_noted() {
    let folder = scene();
    folder.write("scene.hdr", folder.read("scene.hdr").replace("data ignore value", "remark"));
    let solve = format!("{SOLVE} --response scene.hdr --output maps.hdr");
    assert_holds(&folder.run(&solve).stderr, &["row 0, column 1", "--missing=-9999"]);
    folder.run(&format!("{solve} --missing=-9999")).exits(0);
    assert_maps(&folder, "maps.hdr", |row, col| (row, col) == (0, 1));
}

#[test]
fn no_input_is_overwritten_and_one_response_is_not_an_image() {
    let folder = scene();
    for (options, part) in [
        ("--output scene.img", "is an input"),
        ("--output scene.dat", "is an input"),
        ("--output library.img", "header of"),
        ("--output maps.img --report maps.hdr", "two outputs"),
        ("--all-sizes", "not an image"),
        ("--checkpoint saved", "not an image"),
    ] {
        folder.run(&format!("{SOLVE} --response scene.hdr {options}")).assert_refused(&[part]);
    }
    let by_header = SOLVE.replace(".sli", ".hdr");
    let run = folder.run(&format!("{by_header} --response scene.hdr --output library.sli"));
    run.assert_refused(&["is an input"]);
}

#[test]
fn constraints_hold_in_every_pixel_and_the_page_states_them() {
    let folder = scene();
    folder.write("w.txt", "1\n2\n3\n4\n5\n6\n");
    let options = "--sum-to 1 --exclude clay --weights w.txt --json --report r.html";
    let results = folder.run(&format!("{SOLVE} --response scene.hdr {options}")).json_lines();
    let solved: Vec<_> = results.iter().filter(|it| it["status"] == "optimal").collect();
    assert_eq!(solved.len(), 5);
    for result in solved {
        let sum: f64 = result["coefficients"].as_array().unwrap().iter().map(number).sum();
        assert!((sum - 1.0).abs() < 1e-9 && result["support"][0] != 0, "{result}");
    }
    assert_holds(&folder.read("r.html"), &["Equalities: 1", "No data"]);
}

#[test]
fn pixels_share_a_time_limit_and_those_that_it_leaves_unsearched_are_nan() {
    let folder = Folder::new();
    for (name, shape) in
        [("A.npy", &[60, 200][..]), ("few.npy", &[2, 4, 60]), ("cube.npy", &[100, 200, 60])]
    {
        let mut file = Vec::new();
        l0_io::write_npy_header(&mut file, shape).unwrap();
        let value = |index: usize| ((index * index + shape[0]) as f64).sin();
        file.extend((0..shape.iter().product()).flat_map(|it| value(it).to_le_bytes()));
        folder.write(name, file);
    }
    let solve = "solve --matrix A.npy --response cube.npy --max-nonzeros 25 --threads 1";
    let solve = format!("{solve} --time-limit 2 --output x.img");
    let run = folder.run(&solve.replace("cube", "few")).exits(0);
    assert_holds(&run.stdout, &["time_limit  8"]);
    let run = folder.run(&solve).exits(1);
    assert_holds(&run.stdout, &["not_reached"]);
    assert!(fs::read(folder.path("x.img")).unwrap().ends_with(&f64::NAN.to_le_bytes()));
}

#[test]
fn other_units_get_a_warning_and_each_class_gets_a_map() {
    let folder = scene();
    folder.write("groups.txt", "fine\ncoarse\nfine\n");
    let command = format!("{SOLVE} --response scene.hdr --groups groups.txt --report page.html");
    let run = folder.run(&command).exits(0);
    assert_holds(&run.stdout, &["residual", "class ", "fine", "coarse"]);
    assert_holds(&folder.read("page.html"), &["Classes", ">coarse<"]);
    assert!(!run.stderr.contains("units") && !run.stderr.contains("explains"), "{run:?}");

    let in_counts = folder.read("scene.hdr").replace("reflectance scale factor = 100", "");
    folder.write("scene.hdr", in_counts);
    let run = folder.run(&format!("{command} --sum-to 1")).exits(0);
    assert_holds(&run.stderr, &["times larger than any column", "residual is 100 %"]);
    assert_holds(&folder.read("page.html"), &["times larger"]);
}
