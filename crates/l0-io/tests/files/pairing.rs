//! What two files say of their rows and columns decides which belong together.

use l0_io::{ColumnIndex, Error, Reader, Responses, Source};

use crate::{assert_refused, sample, spell, text};

fn paired(matrix: &Source, response: &Source) -> Result<String, Error> {
    let rows = Reader::new().matrix_with_gaps(matrix)?.row_index();
    match Reader::new().responses_for(response, &rows)? {
        Responses::Columns(columns) => Ok(spell(&columns.matrix)),
        Responses::Cube(cube) => panic!("{cube:?}"),
    }
}

/// A file whose rows have these one-letter labels, each beside its place in the alphabet.
fn lettered(labels: &str) -> Source {
    let row = |label: char| format!("{label},{}\n", label as u8 - b'a' + 1);
    text(format!("gene,v\n{}", String::from_iter(labels.chars().map(row))))
}

#[test]
fn a_repeated_label_is_an_error_unless_the_order_agrees_or_its_row_is_spare() {
    let pair = |matrix, response| paired(&lettered(matrix), &lettered(response));
    assert_refused(pair("abcdd", "ddcba"), &["\"d\" labels several"]);
    assert_refused(pair("abcd", "dcbaa"), &["\"a\" labels several in the response"]);
    assert_refused(pair("abcdd", "abcd"), &["\"d\" labels several in the matrix"]);
    assert_eq!(pair("abcdd", "abcdd").unwrap(), "1 2 3 4 4");
    assert_eq!(pair("abcdd", "abzcdd").unwrap(), "1 2 3 4 4");
    assert_eq!(pair("abcd", "dzzcba").unwrap(), "1 2 3 4");
    let matrix = Reader::new().matrix_with_gaps(&lettered("abcdd")).unwrap();
    assert_eq!(matrix.names.unwrap(), ["v"]);
}

#[test]
fn a_response_may_have_more_rows_than_the_matrix_and_anything_in_those() {
    let response = text("gene,y\nz,lost\nc,30\nx,5\na,10\nb,20\n");
    assert_eq!(paired(&lettered("abc"), &response).unwrap(), "10 20 30");
    assert_refused(paired(&lettered("abz"), &response), &["line 2", "\"lost\""]);
    assert_refused(paired(&text(",a\n0,1\n1,2\n"), &text(",y\n0,1\n1,2\n2,3\n")), &["3 values"]);
}

#[test]
fn the_index_in_parquets_metadata_pairs_the_rows() {
    let matrix = sample("numbered.parquet");
    assert_eq!(paired(&matrix, &sample("reversed.parquet")).unwrap(), "1.5 2.5 4 8");
    assert_eq!(paired(&matrix, &text(",y\n2,30\n0,10\n3,40\n1,20\n")).unwrap(), "10 20 30 40");
}

#[test]
fn two_tables_are_paired_by_wavelength_whatever_they_call_it() {
    let matrix = text("wavelength,a\n400,1\n500,1\n600,1\n");
    let pair = |response| paired(&matrix, &text(response).pick("y"));
    assert_eq!(pair("λ (um),y\n0.7,4\n0.6,3\n0.501,2\n0.4,1\n").unwrap(), "1 2 3");
    assert_refused(pair("nm,y\n700,1\n800,2\n900,3\n"), &["700 where the matrix has 400"]);
}

#[test]
fn names_may_stand_beside_groups() {
    let index = ColumnIndex::new(3, Some(&["oak", "elm", "mud"].map(String::from)));
    for file in [
        "variable,kind\nmud,soil\noak,tree\nelm,tree\n",
        "soil;mud\ntree;oak\ntree;elm\n",
        "mud\tsoil\noak\ttree\nelm\ttree\n",
        "mud soil\noak tree\nelm tree\n",
        "Trees,\n,\nname,kind\nmud,soil\noak,tree\nelm,tree\n",
        "Trees\nmud,soil\noak,tree\nelm,tree\n",
        "mud,oak,elm\nsoil,tree,tree\n",
    ] {
        let labels = Reader::new().labels_for(&text(file), &index).unwrap();
        assert_eq!(labels, ["tree", "tree", "soil"].map(|it| Some(it.into())), "{file}");
    }
    let mut reader = Reader::new();
    reader.labels_for(&text("TREE\ntree\nsoil\n"), &index).unwrap();
    assert!(reader.take_notes().concat().contains("both \"TREE\" and \"tree\""));
}
