use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use l0_io::{Reader, Roles};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{assert_refused, text};

fn npy_header(shape: &[usize]) -> Vec<u8> {
    let mut header = Vec::new();
    l0_io::write_npy_header(&mut header, shape).unwrap();
    header
}

fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in members {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(contents).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Changes the unpacked size that the directory states for the last member.
fn restate_size(mut archive: Vec<u8>, size: u32) -> Vec<u8> {
    let entry = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
    archive
}

fn workbook(rows: &str) -> Vec<u8> {
    workbook_with_strings(rows, "<sst></sst>")
}

fn workbook_with_strings(rows: &str, strings: &str) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = r#"<workbook><sheets><sheet name="S" sheetId="1" r:id="r"/></sheets></workbook>"#;
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    archive(&[
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/1.xml").as_bytes()),
        ("xl/sharedStrings.xml", strings.as_bytes()),
        ("xl/worksheets/1.xml", sheet.as_bytes()),
    ])
}

#[test]
fn a_header_cannot_claim_more_than_the_file_holds() {
    let refused =
        |shape, parts| assert_refused(Reader::new().matrix(&text(npy_header(shape))), parts);
    refused(&[usize::MAX, 2], &["limit"]);
    refused(&[100_000, 100_000], &["limit"]);
    refused(&[30_000, 30_000], &["cut short"]);
    assert_refused(Reader::new().matrix(&text(b"\x93NUMPY\x02\0\xff\xff\xff\xff")), &["limit"]);
}

#[test]
fn a_small_archive_cannot_unpack_to_a_huge_one() {
    let npz = archive(&[("a.npy", &npy_header(&[20_000, 20_000]))]);
    assert_refused(Reader::new().matrix(&text(&npz)), &["cut short"]);
    assert_refused(Reader::new().matrix(&text(restate_size(npz, 4_000_000_000))), &["unpack"]);
    let mut of_bytes = npy_header(&[20_000, 10_000]);
    let kind = of_bytes.windows(3).position(|bytes| bytes == b"<f8").unwrap();
    of_bytes[kind..kind + 3].copy_from_slice(b"|u1");
    let npz = restate_size(archive(&[("a.npy", &of_bytes)]), 200_000_128);
    assert_refused(Reader::new().matrix(&text(npz)), &["unpack to 1600000000"]);

    let xlsx = workbook(&r#"<row><c><v>1</v></c></row>"#.repeat(100));
    assert_eq!(Reader::new().vector(&text(&xlsx)), Ok(vec![1.0; 100]));
    assert_refused(Reader::new().matrix(&text(restate_size(xlsx.clone(), 1 << 30))), &["unpack"]);
    assert!(Reader::new().matrix(&text(restate_size(xlsx, 100))).is_err());
}

#[test]
fn a_small_mat_file_cannot_unpack_to_a_huge_one() {
    let words =
        [14, 3_200_000_056, 6, 8, 6, 0, 5, 8, 20_000, 20_000, 0x1_0001, 65, 9, 3_200_000_000u32];
    let mut packed = ZlibEncoder::new(Vec::new(), Compression::default());
    packed.write_all(&words.map(u32::to_le_bytes).concat()).unwrap();
    let packed = packed.finish().unwrap();
    let tag = [15, packed.len() as u32].map(u32::to_le_bytes).concat();
    let file = [&[b' '; 124][..], b"\0\x01IM", &tag, &packed].concat();
    assert_refused(Reader::new().matrix(&text(file)), &["unpack"]);
}

#[test]
fn a_few_cells_cannot_span_a_huge_sheet() {
    let row = |number| {
        format!(r#"<row><c r="A{number}"><v>1</v></c><c r="XFD{number}"><v>2</v></c></row>"#)
    };
    let sparse = workbook(&(1..1000).map(row).collect::<String>());
    assert_refused(Reader::new().matrix(&text(sparse)), &["nearly empty"]);
}

#[test]
fn one_shared_text_cannot_fill_a_huge_sheet() {
    let strings = format!("<sst><si><t>{}</t></si></sst>", "a".repeat(1 << 20));
    let rows = r#"<row><c><v>1</v></c><c t="s"><v>0</v></c></row>"#.repeat(10_000);
    let xlsx = workbook_with_strings(&rows, &strings);
    assert_refused(Reader::new().matrix(&text(xlsx)), &["more text than the limit"]);
}

#[test]
fn thousands_of_levels_are_refused_but_thousands_of_labels_are_not() {
    let table = |levels: usize| {
        let rows: String = (0..6000).map(|row| format!("c{},{row},1\n", row % levels)).collect();
        Reader::new().table(&text(format!("code,a,y\n{rows}")), &Roles::new("y")).map(|it| it.names)
    };
    assert_refused(table(3000), &["\"code\"", "3000 different values", "--exclude"]);
    assert_eq!(table(6000).unwrap(), ["a"]);
}

#[test]
fn too_many_columns_are_refused() {
    assert_refused(Reader::new().matrix(&text("1,".repeat(1_000_001))), &["limit of 1000000"]);
}
