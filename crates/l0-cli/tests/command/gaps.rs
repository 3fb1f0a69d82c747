//! Rows that are missing, in another order, or not data at all.

use serde_json::json;

use crate::folder::{Folder, assert_close, assert_holds, number};

const SOLVE: &str = "solve --max-nonzeros 2 --bound none";
const MATRIX: [&str; 7] = ["1,0,2", "0,1,1", "3,1,0", "1,4,1", "2,2,5", "0,3,1", "4,0,1"];
const RESPONSE: [&str; 7] = ["2.1", "0.4", "3.3", "1.2", "4.9", "0.2", "4.4"];

/// The lines, with `gap` in the place of those at `rows`, or without those if there is no `gap`.
fn lines(all: [&str; 7], rows: &[usize], gap: Option<&str>) -> String {
    let line = |row: usize| if rows.contains(&row) { gap } else { Some(all[row]) };
    (0..7).filter_map(line).map(|line| format!("{line}\n")).collect()
}

/// The objective with these rows deleted from both files.
fn objective_without(folder: &Folder, rows: &[usize]) -> f64 {
    folder.write("less.csv", lines(MATRIX, rows, None));
    folder.write("less.txt", lines(RESPONSE, rows, None));
    number(&folder.json(&format!("{SOLVE} --matrix less.csv --response less.txt"))["objective"])
}

#[test]
fn a_row_that_either_file_lacks_is_left_out_with_a_note() {
    let folder = Folder::new();
    folder.write("A.csv", lines(MATRIX, &[2], Some("3,,0")));
    folder.write("y.txt", lines(RESPONSE, &[4], Some("NA")));
    let result = folder.json(&format!("{SOLVE} --matrix A.csv --response y.txt --report r.html"));
    assert_close(&result["objective"], objective_without(&folder, &[2, 4]));
    let notes = ["A.csv: left out 1 of 7 rows for missing values (3); column 2", "y.txt", "(5)"];
    assert_holds(&result["notes"].to_string(), &notes);
    assert_holds(&folder.read("r.html"), &["5 rows", "left out 1 of 7"]);
}

#[test]
fn each_response_loses_only_its_own_rows() {
    let folder = Folder::new();
    folder.write("A.csv", lines(MATRIX, &[6], Some("NaN,0,1")));
    let gaps: [&[usize]; 9] = [&[], &[1], &[1], &[0, 3], &[2], &[3], &[4], &[5], &[1]];
    let cell = |row: usize| gaps.map(|it| if it.contains(&row) { "NA" } else { RESPONSE[row] });
    folder.write("y.csv", (0..7).map(|row| cell(row).join(",") + "\n").collect::<String>());
    let command = format!("{SOLVE} --matrix A.csv --response y.csv --json --threads 2");
    let run = folder.run(&command).exits(0);
    assert_holds(&run.stderr, &["8 of the 9 responses"]);
    assert_eq!(run.json_lines().len(), 9);
    for (result, gaps) in run.json_lines().iter().zip(gaps) {
        assert_close(&result["objective"], objective_without(&folder, &[gaps, &[6]].concat()));
        assert_eq!(result["dropped_rows"].as_u64().unwrap_or(0), gaps.len() as u64);
    }
}

#[test]
fn labels_pair_the_rows_or_show_where_they_differ() {
    let folder = Folder::new();
    let labelled = |header: &str, cells: [&str; 7], order: [usize; 7]| {
        format!("{header}\n{}", order.map(|row| format!("g{row},{}\n", cells[row])).concat())
    };
    folder.write("A.csv", labelled("gene,a,b,c", MATRIX, [0, 1, 2, 3, 4, 5, 6]));
    folder.write("y.csv", labelled("gene,y", RESPONSE, [3, 0, 6, 1, 5, 2, 4]));
    let solve = format!("{SOLVE} --matrix A.csv --response y.csv");
    let result = folder.json(&solve);
    assert_close(&result["objective"], objective_without(&folder, &[]));
    assert_holds(&result["notes"].to_string(), &["by label"]);
    folder.write("y.csv", folder.read("y.csv").replace("g5", "h5"));
    folder.run(&solve).assert_refused(&["y.csv", "matrix has \"g5\"", "response has \"h5\""]);
}

#[test]
fn a_likely_code_is_noted_with_the_option_that_removes_it() {
    let folder = Folder::new();
    folder.write("A.csv", lines(MATRIX, &[], None));
    let solve = format!("{SOLVE} --matrix A.csv --response y.txt");
    for code in ["-32768", "-999", "9999", "-99.99", "-999.25", "-1.23e34", "-3.4028235e38"] {
        folder.write("y.txt", lines(RESPONSE, &[1, 5], Some(code)));
        let option = format!("--missing={code}");
        assert_holds(&folder.run(&solve).stderr, &["no-data", "2 cells", &option]);
        let result = folder.json(&format!("{solve} {option}"));
        assert_close(&result["objective"], objective_without(&folder, &[1, 5]));
    }
    for plain in ["999\n870\n120\n640\n3\n955\n400\n", "1\n2\n-1000\n4\n5\n6\n5\n"] {
        folder.write("y.txt", plain);
        assert_eq!(folder.json(&solve)["notes"], json!([]));
    }
}

#[test]
fn an_axis_or_an_identifier_is_noted() {
    let folder = Folder::new();
    folder.write("y.txt", lines(RESPONSE, &[], None));
    for (name, values, kind) in [
        ("Wavelength (um)", [0.4, 0.5, 0.55, 0.9, 1.0, 1.6, 2.1], Some("an axis")),
        ("x", [7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0], Some("an axis")),
        ("x", [400.0, 410.0, 455.0, 460.0, 600.0, 720.0, 890.0], Some("an axis")),
        ("sample_id", [12.0, 7.0, 31.0, 4.0, 18.0, 2.0, 9.0], Some("an identifier")),
        ("soil", [0.1, 0.2, 0.25, 0.4, 0.45, 0.7, 0.72], None),
        ("acid", [12.0, 7.0, 31.0, 4.0, 18.0, 2.0, 9.0], None),
    ] {
        let rows = (0..7).map(|row| format!("{},{}\n", values[row], MATRIX[row]));
        folder.write("A.csv", format!("{name},a,b,c\n{}", rows.collect::<String>()));
        let run = folder.run(&format!("{SOLVE} --matrix A.csv --response y.txt")).exits(0);
        match kind {
            Some(kind) => assert_holds(&run.stderr, &[name, kind, "--exclude"]),
            None => assert_eq!(run.stderr, ""),
        }
        let regress = folder.run("regress A.csv --target c").exits(0);
        assert_eq!(regress.stderr.contains("identifier"), kind == Some("an identifier"));
    }
}

#[test]
fn weights_follow_their_labels_and_an_excluded_column_costs_no_row() {
    let folder = Folder::new();
    let labelled = |header: &str, order: [usize; 7], cells: &dyn Fn(usize) -> String| {
        format!("{header}\n{}", order.map(|row| format!("g{row},{}\n", cells(row))).concat())
    };
    let spare = |row: usize| format!("{},{}", MATRIX[row], if row < 3 { "NA" } else { "1" });
    let response = |row: usize| if row == 4 { "NA" } else { RESPONSE[row] }.into();
    folder.write("A.csv", labelled("gene,a,b,c,spare", [0, 1, 2, 3, 4, 5, 6], &spare));
    folder.write("y.csv", labelled("gene,y", [3, 0, 6, 1, 5, 2, 4], &response));
    folder.write("w.csv", labelled("gene,w", [6, 5, 0, 3, 2, 1, 4], &|row| (row + 1).to_string()));
    folder.write("less.csv", lines(MATRIX, &[4], None));
    folder.write("less.txt", lines(RESPONSE, &[4], None));
    folder.write("w.txt", "1\n2\n3\n4\n6\n7\n");
    let solve = |files: &str| folder.json(&format!("{SOLVE} --sum-to 1 {files}"));
    let plain = solve("--matrix less.csv --response less.txt --weights w.txt");
    let result = solve("--matrix A.csv --response y.csv --weights w.csv --exclude spare");
    assert_close(&result["objective"], number(&plain["objective"]));
}
