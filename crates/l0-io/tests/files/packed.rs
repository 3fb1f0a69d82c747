use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use l0_io::{Reader, Roles};

use crate::{assert_refused, sample, spell, text};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(sample(name).path().unwrap()).unwrap()
}

#[test]
fn any_format_may_be_in_gzip() {
    let in_parts = [gzip(b"1,0,3\n4,"), gzip(b"5,120\n")].concat();
    let padded = [&in_parts[..], &[0; 20_000]].concat();
    for file in [in_parts, padded, gzip(&bytes("matrix.npy")), gzip(&bytes("annotated.xlsx"))] {
        assert_eq!(spell(&Reader::new().matrix(&text(file)).unwrap().matrix), "1 4 | 0 5 | 3 120");
    }
}

#[test]
fn gzip_is_read_to_its_checksum_and_no_further_than_the_limit() {
    let mut file = gzip("1\n2\n".repeat(5000).as_bytes());
    for length in 2..file.len() {
        assert_refused(Reader::new().vector(&text(&file[..length])), &["gzip", "cut short"]);
    }
    let checksum = file.len() - 8;
    file[checksum] ^= 1;
    assert_refused(Reader::new().vector(&text(&file)), &["gzip", "damaged"]);
    assert_refused(Reader::new().vector(&text(gzip(&file))), &["twice"]);
    let comment = gzip(&[b"# ", &[b'a'; 1 << 20][..], b"\n"].concat());
    let file = [gzip("1\n".repeat(200).as_bytes()), comment.repeat(201)].concat();
    assert_refused(Reader::new().vector(&text(file)), &["unpack", "200 MiB"]);
}

#[test]
fn a_parquet_table_is_read_like_its_csv() {
    let csv = text(",size,town,y\np,1.2340,Lyon,1.5\nq,,Nice,2.5\nr,3,Nice,4\ns,4,Lyon,8\n");
    let expected = Reader::new().table(&csv, &Roles::new("y"));
    for name in ["snappy.parquet", "gzip.parquet", "zstd.parquet"] {
        assert_eq!(Reader::new().table(&sample(name), &Roles::new("y")), expected);
        let labels = Reader::new().matrix_with_gaps(&sample(name)).unwrap().row_labels;
        assert_eq!(labels.unwrap(), ["p", "q", "r", "s"]);
    }
    assert_eq!(Reader::new().vector(&sample("zstd.parquet:Y")), Ok(vec![1.5, 2.5, 4.0, 8.0]));
    assert_refused(
        Reader::new().matrix(&sample("zstd.parquet")),
        &["row 2", "\"size\"", "missing"],
    );
    assert_refused(Reader::new().matrix(&sample("brotli.parquet")), &["BROTLI", "Snappy"]);
}

#[test]
fn every_parquet_type_has_its_meaning() {
    let mut reader = Reader::new();
    let read = reader.matrix_with_gaps(&sample("types.parquet")).unwrap();
    assert_eq!(
        spell(&read.matrix),
        "4294967295 0 1 2 | 0.5 -2 0 1 | -1.25 0.1 300 4 | 0 0.25 0.5 0.75 | 1 0 NaN 1"
    );
    assert_eq!(read.row_labels.unwrap()[3], "2024-01-04");
    assert!(reader.take_notes()[0].contains("left out \"list\""));
}

#[test]
fn parquet_keeps_its_text_its_index_and_its_durations() {
    let table = Reader::new().table(&sample("meanings.parquet"), &Roles::new("y")).unwrap();
    assert_eq!(table.names, ["site=1", "site=NA", "wait"]);
    assert_eq!(spell(&table.predictors), "0 0 1 0 | 0 1 0 0 | 0.25 0.5 1 2.5");
    assert_eq!(Reader::new().vector(&sample("mixed.parquet:s")), Ok(vec![0.0, 500.0]));
    assert_eq!(Reader::new().vector(&sample("mixed.parquet:ms")), Ok(vec![0.0, 0.5]));
}

#[test]
fn a_parquet_column_that_cannot_be_read_is_an_error_only_if_it_is_used() {
    let (file, mut roles) = (sample("mixed.parquet"), Roles::new("s"));
    assert_refused(Reader::new().table(&file, &roles), &["\"odd\"", "BROTLI"]);
    roles.exclude = vec!["odd".into()];
    assert_eq!(Reader::new().table(&file, &roles).unwrap().names, ["ms"]);
}

#[test]
fn damage_to_parquet_or_hdf5_is_an_error_or_keeps_the_promises() {
    for (name, part) in [("types.parquet", "money"), ("zstd.parquet", "y"), ("v73.mat", "A:3")] {
        let mut file = bytes(name);
        assert!(Reader::new().vector(&text(&file[..file.len() / 2]).pick(part)).is_err());
        let mut refusals = 0;
        for at in (5..file.len().min(4000)).step_by(3) {
            file[at] ^= 0xff;
            match Reader::new().vector(&text(&file).pick(part)) {
                Ok(values) => assert!(values.iter().all(|value| value.is_finite())),
                Err(_) => refusals += 1,
            }
            file[at] ^= 0xff;
        }
        assert!(refusals > 0, "{name}");
    }
}
