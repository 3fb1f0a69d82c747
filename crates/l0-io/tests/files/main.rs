//! Files as people save them give the clean file's numbers, or a message that names the cause.

mod binary;
mod encodings;
mod gaps;
mod images;
mod limits;
mod matrices;
mod output;
mod packed;
mod pairing;
mod recordings;
mod tables;
mod vectors;
mod workbooks;

use std::fmt::Debug;

use l0_io::{Error, Matrix, Options, Reader, Source};

fn text(contents: impl AsRef<[u8]>) -> Source {
    Source::from_bytes("data", contents)
}

/// A file in `samples/`, with any `:NAME`.
fn sample(name: &str) -> Source {
    Source::new(format!("{}/tests/files/samples/{name}", env!("CARGO_MANIFEST_DIR")))
}

fn reader(set: impl FnOnce(&mut Options)) -> Reader {
    let mut options = Options::default();
    set(&mut options);
    Reader::with_options(options)
}

fn npy(shape: &[usize], values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let mut file = Vec::new();
    l0_io::write_npy_header(&mut file, shape).unwrap();
    file.extend(values.into_iter().flat_map(f64::to_le_bytes));
    file
}

/// A matrix column by column, in a form in which NaN equals NaN: `1 NaN | 3 4`.
fn spell(matrix: &Matrix) -> String {
    let column = |col| matrix.column(col).iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    (0..matrix.cols()).map(column).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn assert_refused(result: Result<impl Debug, Error>, parts: &[&str]) {
    let message = result.expect_err("this should be refused").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} are not in: {message}");
}
