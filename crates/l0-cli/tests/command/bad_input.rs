use crate::folder::{Folder, MIXTURE};

#[test]
fn a_bad_file_is_named_with_the_place_and_the_cause() {
    let folder = Folder::new();
    folder.write("y.txt", "1\n2\n3\n");
    for (contents, parts) in [
        ("NA,2\n3,NaN\n5,\n", &["A.csv", "every row", "column 2 has 2"][..]),
        ("1,2\n3,4\ninf,6\n", &["A.csv", "line 3, column 1", "infinite"]),
        ("1,2\n3\n5,6\n", &["A.csv", "line 2", "1 column"]),
        ("1,2\n3,4\n5,six\n", &["A.csv", "line 3, column 2", "\"six\""]),
        ("", &["A.csv", "empty"]),
        ("1,2\n3,4\n", &["y.txt", "3 values", "2 rows"]),
    ] {
        folder.write("A.csv", contents);
        folder
            .run("solve --matrix A.csv --response y.txt --penalty 1 --json")
            .assert_refused(parts);
    }
    folder
        .run("solve --matrix gone.csv --response y.txt --penalty 1")
        .assert_refused(&["gone.csv"]);
    folder.run("solve --matrix . --response y.txt --penalty 1").assert_refused(&["folder"]);
}

#[test]
fn a_bad_option_is_named() {
    let folder = Folder::new();
    folder.write("short.txt", "1\n2\n");
    for (options, parts) in [
        ("", &["--max-nonzeros", "--penalty", "--max-error"][..]),
        ("--max-nonzeros 2 --penalty 1", &["--max-nonzeros", "--penalty"]),
        ("--max-nonzeros -1", &["--max-nonzeros", "at least 0"]),
        ("--max-nonzeros 1.5", &["--max-nonzeros", "whole"]),
        ("--penalty -1", &["--penalty", "at least 0"]),
        ("--penalty -1e-3", &["--penalty", "at least 0"]),
        ("--max-error nan", &["--max-error", "finite"]),
        ("--penalty 1 --bound -2", &["--bound", "at least 0"]),
        ("--penalty 1 --bound -1e-3", &["--bound", "at least 0"]),
        ("--penalty 1 --ridge -1e-3", &["--ridge", "at least 0"]),
        ("--penalty 1 --lower 1", &["lower"]),
        ("--penalty 1 --upper short.txt", &["short.txt", "2 values", "20"]),
        ("--penalty 1 --start short.txt", &["short.txt", "2 values", "20"]),
        ("--penalty 1 --time-limit -1", &["--time-limit"]),
        ("--penalty 1 --node-limit -1", &["--node-limit", "at least 0"]),
        ("--penalty 1 --gap 5", &["--gap", "0 to 1"]),
        ("--penalty 1 --threads 0", &["--threads"]),
        ("--penalty 1 --all-sizes", &["--all-sizes"]),
    ] {
        folder.run(&format!("{MIXTURE} {options}")).assert_refused(parts);
    }
}

#[test]
fn an_ambiguous_file_names_the_flag_that_settles_it() {
    let folder = Folder::new();
    folder.write("t.csv", "a;y\n1,250;1\n2,500;2\n3,750;3\n5,000;4\n");
    let regress = "regress t.csv --target y --size 1";
    folder.run(regress).assert_refused(&["line 2", "1,250", "--decimal"]);
    for (mark, slope) in [("comma", 0.8), ("point", 0.0008)] {
        let result = folder.json(&format!("{regress} --decimal {mark}"));
        crate::folder::assert_close(&result["selected"]["coefficients"][0], slope);
    }
}
