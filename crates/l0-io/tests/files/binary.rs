use l0_io::{Matrix, Reader, Roles, Source};

use crate::{assert_refused, sample, text};

fn matrix(name: &str) -> Matrix {
    Reader::new().matrix(&sample(name)).expect(name).matrix
}

fn expected() -> Matrix {
    Matrix::from_rows(&[[1.0, 0.0, 3.0], [4.0, 5.0, 120.0]])
}

#[test]
fn every_numpy_type_and_order_gives_the_same_matrix() {
    for code in "u1 i1 <u2 >i2 >u4 <i4 <u8 >i8 <f2 >f4 <f8 >f8".split(' ') {
        for order in ["C", "F"] {
            assert_eq!(matrix(&format!("types.npz:{code}{order}")), expected());
        }
    }
    assert_eq!(matrix("matrix.npy"), expected());
    assert_eq!(matrix("types.npz:deep"), expected());
    assert_eq!(matrix("types.npz:bool"), Matrix::from_rows(&[[0.0, 0.0, 1.0], [1.0, 1.0, 1.0]]));
    if cfg!(target_arch = "x86_64") {
        let negated = Matrix::from_fn(2, 3, |row, col| -expected().column(col)[row]);
        assert_eq!(matrix("types.npz:long"), negated);
    }
}

#[test]
fn an_array_of_several_blocks_is_transposed_whole() {
    let (rows, cols) = (701, 3001);
    let mut file = Vec::new();
    l0_io::write_npy_header(&mut file, &[rows, cols]).unwrap();
    file.extend((0..rows * cols).flat_map(|index| (index as f64).to_le_bytes()));
    let read = Reader::new().matrix(&text(file)).unwrap().matrix;
    assert!(read == Matrix::from_fn(rows, cols, |row, col| (row * cols + col) as f64));
}

#[test]
fn every_matlab_class_gives_the_same_matrix() {
    for name in ["A", "a", "int8", "int32", "uint16", "int64", "single"] {
        assert_eq!(matrix(&format!("v7.mat:{name}")), expected());
    }
    assert_eq!(matrix("v6.mat"), expected());
}

#[test]
fn a_name_picks_a_member_and_then_a_column() {
    let vector = |name| Reader::new().vector(&sample(name)).expect(name);
    assert_eq!(vector("types.npz:y"), [1.5, -2.25]);
    assert_eq!(vector("v7.mat:y"), [1.5, -2.25]);
    for name in ["matrix.npy:3", "v7.mat:A:3", "book.xlsx:matrix:3"] {
        assert_eq!(vector(name), [3.0, 120.0]);
    }
}

#[test]
fn a_sheet_is_read_like_its_csv() {
    let table = Reader::new().table(&sample("book.xlsx:Sales"), &Roles::new("price")).unwrap();
    assert_eq!(table.names, ["size", "garden=TRUE"]);
    assert_eq!(table.predictors, Matrix::from_rows(&[[1.234, 1.0], [3.5, 0.0], [4.125, 1.0]]));
    assert_eq!(table.dropped_rows, 1);
    assert_eq!(matrix("book.xlsx:Matrix"), expected());
}

#[test]
fn the_only_sheet_with_numbers_needs_no_name() {
    let mut reader = Reader::new();
    assert_eq!(reader.matrix(&sample("annotated.xlsx")).unwrap().matrix, expected());
    assert!(reader.take_notes()[0].contains("sheet \"Matrix\""));
}

#[test]
fn what_cannot_be_read_says_what_to_do() {
    for (name, parts) in [
        ("types.npz", &["several arrays", "FILE:NAME"][..]),
        ("types.npz:complex", &["complex"]),
        ("types.npz:text", &["astype"]),
        ("types.npz:cube", &["2 × 2 × 2", "reshape"]),
        ("v7.mat:B", &["no variable \"B\""]),
        ("v7.mat:S", &["full(S)"]),
        ("v7.mat:Z", &["complex"]),
        ("v7.mat:title", &["numeric"]),
        ("v4.mat", &["version 4", "'-v7'"]),
        ("book.xlsx", &["(\"Sales\", \"Matrix\")", "FILE:NAME"]),
        ("book.xlsx:Sales:price", &["row 5, column 5"]),
        ("absent.csv", &["absent.csv", "no such file"]),
        ("", &["folder"]),
    ] {
        assert_refused(Reader::new().matrix(&sample(name)), parts);
    }
    let hdf5 = [&[b' '; 124][..], b"\0\x02IM"].concat();
    assert_refused(Reader::new().matrix(&text(hdf5)), &["7.3", "'-v7'"]);
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    for (file, name) in [("matrix.npy", "1"), ("v7.mat", "single"), ("book.xlsx", "Matrix")] {
        let bytes = std::fs::read(sample(file).path().unwrap()).unwrap();
        for length in (8..bytes.len()).step_by(7) {
            let source = Source::from_bytes(file, &bytes[..length]).pick(name);
            assert!(Reader::new().matrix(&source).is_err(), "{length} bytes of {file}");
        }
    }
}

#[test]
fn matlab_doubles_may_be_stored_in_any_type() {
    for (kind, values) in [
        (1, vec![3, 100]),
        (3, [3, 100].map(i16::to_be_bytes).concat()),
        (6, [3, 100].map(u32::to_be_bytes).concat()),
        (7, [3.0, 100.0].map(f32::to_be_bytes).concat()),
        (12, [3, 100].map(i64::to_be_bytes).concat()),
    ] {
        let (size, padded) = (values.len() as u32, values.len().next_multiple_of(8));
        let words =
            [14, 48 + padded as u32, 6, 8, 6, 0, 5, 8, 2, 1, 0x1_0001, 65 << 24, kind, size];
        let words = words.map(u32::to_be_bytes).concat();
        let padding = vec![0; padded - values.len()];
        let file = [&[b' '; 124][..], b"\x01\0MI", &words, &values, &padding].concat();
        assert_eq!(Reader::new().vector(&text(file)), Ok(vec![3.0, 100.0]), "type {kind}");
    }
}

#[test]
fn no_flipped_bit_changes_a_compressed_variable_unnoticed() {
    let mut bytes = std::fs::read(sample("noise.mat").path().unwrap()).unwrap();
    let whole = Reader::new().vector(&text(&bytes)).unwrap();
    for bit in 8 * 128..8 * bytes.len() {
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(Reader::new().vector(&text(&bytes)).iter().all(|read| *read == whole), "bit {bit}");
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn an_archive_is_sparse_only_if_scipy_made_it_so() {
    assert_eq!(matrix("format.npz:data"), expected());
    for name in ["sparse", "csc", "coo", "dia"] {
        assert_eq!(matrix(&format!("{name}.npz")), expected(), "{name}");
    }
    assert_refused(Reader::new().matrix(&sample("vast.npz")), &["limit"]);
}

#[test]
fn a_complex_array_is_read_by_those_who_ask() {
    for name in ["types.npz:complex", "v7.mat:Z", "v73.mat:Z", "complex.npz:F", "complex.mat:Z"] {
        let read = crate::reader(|it| it.complex = true).matrix(&sample(name)).unwrap();
        let imaginary =
            if name.starts_with("complex") { "-1 -4 | 0 -5 | -3 -120" } else { "1 1 | 1 1 | 1 1" };
        assert_eq!(read.matrix, expected(), "{name}");
        assert_eq!(crate::spell(&read.imaginary.unwrap()), imaginary, "{name}");
    }
}

#[test]
fn version_7_3_is_read_like_version_7() {
    for name in ["A", "int16", "single"] {
        assert_eq!(matrix(&format!("v73.mat:{name}")), expected());
    }
    assert_eq!(matrix("v73.mat:logical"), matrix("types.npz:bool"));
    assert!(matrix("v73.mat:packed") == Matrix::from_fn(70, 50, |row, col| (row % 7 + col) as f64));
    for (name, part) in [
        ("", "several variables"),
        (":Z", "complex"),
        (":S", "full(S)"),
        (":title", "numeric"),
        (":about", "numeric"),
        (":none", "empty"),
        (":huge", "unpack"),
    ] {
        assert_refused(Reader::new().matrix(&sample(&format!("v73.mat{name}"))), &[part]);
    }
}
