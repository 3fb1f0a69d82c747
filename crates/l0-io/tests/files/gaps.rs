use l0_io::{Columns, Error, Reader, Responses, RowIndex, Traces};

use crate::{assert_refused, npy, reader, sample, spell, text};

fn responses(matrix: &str, response: &str) -> Result<Columns, Error> {
    let rows = Reader::new().matrix_with_gaps(&text(matrix))?.row_index();
    match Reader::new().responses_for(&text(response), &rows)? {
        Responses::Columns(columns) => Ok(columns),
        Responses::Cube(cube) => panic!("{cube:?}"),
    }
}

#[test]
fn a_missing_sample_keeps_its_place_in_time() {
    for contents in [
        "1\nNA\nnan\n4\n5\n",
        "1\n\n\n4\n5\n\n",
        "y\n1\n\n# dropped\n\n4\n5\n",
        "1\n-999.0\n\"\"\n4\n5\n",
        "1,,,4,5\n",
    ] {
        let read = reader(|it| it.missing = vec!["-999".into()]).traces(&text(contents), None);
        assert_eq!(spell(&read.unwrap().matrix), "1 NaN NaN 4 5", "{contents}");
    }
    let mut noting = Reader::new();
    let read = noting.traces(&text("a,b\n1,2\n,\n5,\n"), None).unwrap();
    assert_eq!(spell(&read.matrix), "1 NaN 5 | 2 NaN NaN");
    assert!(noting.take_notes().concat().contains("1 blank line for missing values, from line 3"));
    noting.traces(&text("\n2\n3\n"), None).unwrap();
    assert!(noting.take_notes().concat().contains("time starts at line 2"));
}

#[test]
fn blank_lines_that_may_be_spacing_are_not_guessed_at() {
    for contents in ["1.5,2\n\n3,4\n5,6\n", "1\n\n2\n\n3\n\n\n\n5\n"] {
        assert_refused(Reader::new().traces(&text(contents), None), &["line 2", "--skip-blank"]);
    }
    let read = reader(|it| it.skip_blank_lines = true).traces(&text("1\n\n2\n3\n"), None);
    assert_eq!(spell(&read.unwrap().matrix), "1 2 3");
    assert_eq!(spell(&Reader::new().traces(&text("1\n\n2\n\n3\n"), None).unwrap().matrix), "1 2 3");
}

#[test]
fn a_code_is_missing_in_every_format() {
    let coded = |code: &str| reader(|it| it.missing = vec![code.into()]);
    for name in ["matrix.npy", "v7.mat:A", "types.npz:>f4C", "book.xlsx:Matrix"] {
        let read = coded("1.2e2").matrix_with_gaps(&sample(name)).unwrap();
        assert_eq!(spell(&read.matrix), "1 4 | 0 5 | 3 NaN", "{name}");
        assert_refused(coded("120").matrix(&sample(name)), &["missing"]);
    }
    let single = text(npy(&[2], [f64::from(-9.999f32), 2.0]));
    assert_eq!(spell(&coded("-9.999").traces(&single, None).unwrap().matrix), "NaN 2");
    let grouped = text("a;b\n-9,999;1\n1,200.5;2\n");
    assert_eq!(
        spell(&coded("-9999").matrix_with_gaps(&grouped).unwrap().matrix),
        "NaN 1200.5 | 1 2"
    );
    assert_eq!(coded("-9.999").matrix(&grouped).unwrap().matrix.column(0), [-9999.0, 1200.5]);
}

#[test]
fn time_runs_along_the_longer_side_unless_stated() {
    let source = text("one,1,2,3,4\ntwo,5,6,x,8\nsix,9,,1,2\n");
    let read = Reader::new().traces(&source, None).unwrap();
    assert_eq!(read.names.unwrap(), ["one", "two", "six"]);
    assert_eq!(read.matrix.column(0), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(Vec::from_iter(read.faults.keys()), [&1]);
    let read = Reader::new().traces(&source, Some(Traces::Columns)).unwrap();
    assert_eq!((read.matrix.rows(), Vec::from_iter(read.faults.keys())), (3, vec![&2]));
    assert_refused(Reader::new().traces(&text("1\ninf\n"), None), &["line 2", "infinite"]);
    assert_refused(Reader::new().traces(&text("y\nNA\nNA\n"), None), &["missing"]);
}

#[test]
fn a_column_of_times_is_no_trace() {
    let rows: String = (0..20).filter(|&t| t != 9).map(|t| format!("{t}.5,{}\n", t % 3)).collect();
    let mut reader = Reader::new();
    assert_eq!(reader.traces(&text(format!("t,y\n{rows}")), None).unwrap().names.unwrap(), ["y"]);
    assert!(reader.take_notes().concat().contains("jumps from 8.5 to 10.5"));
}

#[test]
fn an_empty_line_under_a_title_is_no_gap() {
    for title in ["Pulse\n\n", "A report\n\"\"\npulse\n", "Report\n\"\"\npulse\n"] {
        let file = text(format!("{title}1\n2\n3\n"));
        assert_eq!(Reader::new().vector(&file), Ok(vec![1.0, 2.0, 3.0]), "{title}");
        assert_eq!(spell(&Reader::new().traces(&file, None).unwrap().matrix), "1 2 3");
    }
}

#[test]
fn a_matrix_keeps_its_gaps_and_every_label() {
    let read = Reader::new().matrix_with_gaps(&text("id,a,k\np,1,u\nq,,v\nr,3,\ns,4,u\n")).unwrap();
    assert_eq!(spell(&read.matrix), "1 NaN 3 4 | 0 1 NaN 0");
    let rows: String = (0..3000).map(|row| format!("g{row},1\n")).collect();
    let labels = Reader::new().matrix_with_gaps(&text(rows)).unwrap().row_labels.unwrap();
    assert!((0..3000).map(|row| format!("g{row}")).eq(labels));
}

#[test]
fn labels_pair_the_rows() {
    let matrix = "id,a\np,1\nq,2\nr,3\n";
    for response in [
        ",y\n,-\nr,30\np,10\nq,\n",
        "id,y,remark\nr,30,ok\np,10,ok\nq,,lost\n",
        "id,y\nr,30\np,10\nq,\n",
        "r,p,q\n30,10,\n",
        "10\n\n30\n",
        ",y\n0,10\n1,\n2,30\n",
    ] {
        assert_eq!(spell(&responses(matrix, response).unwrap().matrix), "10 NaN 30", "{response}");
    }
    let shuffled = responses(",a\n0,1\n1,2\n2,3\n", ",y\n2,30\n0,10\n1,20\n");
    assert_eq!(spell(&shuffled.unwrap().matrix), "10 20 30");
    let parts = ["only the matrix has \"q\"", "only the response has \"z\""];
    assert_refused(responses(matrix, "id,y\np,1\nz,2\nr,3\n"), &parts);
    assert_refused(responses(matrix, "id,y\np,1\nr,3\n"), &parts[..1]);
    assert_refused(
        responses(",a\np,1\np,2\nq,3\n", ",y\nq,1\np,2\np,3\n"),
        &["\"p\" labels several"],
    );
    assert_refused(Reader::new().responses_for(&text("1\n\n3\n"), &RowIndex::new(4)), &["line 2"]);
}

#[test]
fn a_column_of_numbers_that_both_files_have_pairs_the_rows() {
    let file = |header: &str, keys: [u32; 6]| {
        format!("{header}\n{}", keys.map(|key| format!("{key},{}\n", key % 10)).concat())
    };
    let (keys, shuffled) = ([411, 422, 433, 444, 455, 466], [444, 411, 466, 422, 455, 433]);
    let read = |name: &str, own| {
        let (matrix, mut reader) = (file(&format!("{name},a"), keys), Reader::new());
        let rows = reader.matrix_with_gaps(&text(matrix)).unwrap().row_index();
        let response = text(file(&format!("{},y", name.to_uppercase()), own)).pick("y");
        let Responses::Columns(read) = reader.responses_for(&response, &rows)? else { panic!() };
        Ok::<_, Error>((spell(&read.matrix), reader.take_notes().concat()))
    };
    for name in ["Entrez", "gene_id", "wavelength"] {
        let (values, notes) = read(name, shuffled).unwrap();
        assert_eq!((&values[..], notes.contains("by label")), ("1 2 3 4 5 6", true));
    }
    let other = [411, 422, 433, 444, 455, 477];
    assert_refused(read("gene_id", other), &["matrix has \"466\"", "response has \"477\""]);
    assert_refused(read("wavelength", other), &["477 where the matrix has 466"]);
    assert_eq!(read("wavelength", keys.map(|key| key + 1)).unwrap().1, "");
}
