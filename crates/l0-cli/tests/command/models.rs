//! `regress` with terms, in other families, and on new rows.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_close, assert_holds, number, numbers};

/// y = 2·a·b, plus 5 in Lyon and 1 in Nice; `sold` and `visits` follow `a` loosely.
fn shops(lyon: &str) -> Folder {
    let line = |row: usize| {
        let (a, b, town) = (row % 7, row * row % 11, row % 3);
        let y = 2 * a * b + [5, 0, 1][town];
        let (sold, visits) = (["no", "yes"][usize::from(a + row * 5 % 8 > 6)], a / 2 + row % 4);
        format!("{a},{b},{},{y},{sold},{visits}\n", [lyon, "Metz", "Nice"][town])
    };
    let folder = Folder::new();
    folder.write(
        "t.csv",
        format!("a,b,town,y,sold,visits\n{}", String::from_iter((0..90).map(line))),
    );
    folder
}

const SALES: &str = "regress t.csv --target y --exclude sold,visits";

fn each(result: &Value, field: &str) -> Vec<Value> {
    result["models"].as_array().unwrap().iter().map(|model| model[field].clone()).collect()
}

#[test]
fn a_whole_factor_is_one_term_whatever_its_levels_are_called() {
    let [first, last] =
        ["Lyon", "Zürich"].map(|it| shops(it).json(&format!("{SALES} --factors whole")));
    assert_eq!(each(&first, "terms")[2], json!(["a", "b", "town"]));
    assert_eq!(each(&first, "variables")[2], json!(["a", "b", "town=Metz", "town=Nice"]));
    each(&first, "rss")
        .iter()
        .zip(each(&last, "deviance"))
        .for_each(|(a, b)| assert_close(a, number(&b)));
    assert!(!first["notes"].to_string().contains("--factors"));
    assert_holds(&shops("Lyon").run(SALES).stderr, &["\"town\"", "--factors whole"]);
}

#[test]
fn groups_and_products_are_named_and_can_be_included() {
    let folder = shops("Lyon");
    let best =
        |options: &str| folder.json(&format!("{SALES} {options}"))["selected"]["terms"].clone();
    assert_eq!(best("--size 1 --group b,town=Nice --include b"), json!(["b+town=Nice"]));
    assert_eq!(best("--size 1 --interactions"), json!(["a:b"]));
    assert_eq!(best("--size 3 --interactions --hierarchy"), json!(["a", "b", "a:b"]));
    assert_ne!(best("--size 1 --interactions --exclude B:a"), json!(["a:b"]));
    let forced = best("--size 3 --interactions --hierarchy --factors whole --include a:town");
    assert_eq!(forced, json!(["a", "town", "a:town"]));
    for (options, cause) in [
        ("--group a,b --group b,town", "\"b\" is in two"),
        ("--group a,y", "no predictor"),
        ("--hierarchy", "--interactions"),
        ("--fold-by town", "--select cv"),
        ("--interactions --include a:a", "no product \"a:a\""),
        ("--offset y", "both the target and the offset"),
    ] {
        folder.run(&format!("{SALES} {options}")).assert_refused(&[cause]);
    }
}

#[test]
fn folds_by_a_column_hold_out_one_value_at_a_time() {
    let folder = Folder::new();
    folder.write("t.csv", "x,site,y\n1,a,1\n2,a,1\n1,b,4\n2,b,4\n");
    let result = folder.json("regress t.csv --target y --select cv --fold-by site --size 1");
    assert_close(&result["selected"]["cv"], 9.0);
}

#[test]
fn two_classes_of_any_spelling_fit_alike() {
    let folder = shops("Lyon");
    let (table, command) = (folder.read("t.csv"), "regress t.csv --target sold --family binomial");
    let expected = folder.json(command)["selected"]["intercept"].clone();
    for [no, yes] in [["0", "1"], ["9", "10"], ["-1", "+1"], ["FALSE", "TRUE"], ["bad", "good"]] {
        folder.write("t.csv", table.replace("no", no).replace("yes", yes));
        let run = folder.run(&format!("{command} --json --report page.html")).exits(0);
        assert_close(&run.json()["selected"]["intercept"], number(&expected));
        let note = format!("{:?} is 1", yes.trim_start_matches('+'));
        assert_eq!(run.stderr.contains(&note), no != "0");
        assert_holds(&folder.read("page.html"), &["ROC curve", "Calibration", "Deviance"]);
    }
    folder.run("regress t.csv --target sold").assert_refused(&["--family binomial"]);
    folder.run(&format!("{command} --select cp")).assert_refused(&["cp applies to least squares"]);
    folder.run("regress t.csv --target town --family binomial").assert_refused(&["3 values"]);
    folder.write("t.csv", table.replace("no", "0").replace("yes", "1"));
    assert_holds(&folder.run("regress t.csv --target sold").stderr, &["--family binomial"]);
}

#[test]
fn counts_take_an_offset_and_separation_is_named() {
    let folder = Folder::new();
    let table = format!("kind,log,n\na,0,2\na,{},7\nb,0,3\nb,0,5\n", 2f64.ln());
    folder.write("t.csv", &table);
    let command = "regress t.csv --target n --family poisson --offset log --size 1";
    let model = &folder.json(&format!("{command} --report page.html"))["selected"];
    assert_close(&model["intercept"], 3f64.ln());
    assert_close(&model["coefficients"][0], (4f64 / 3.0).ln());
    assert_holds(&folder.read("page.html"), &["Frequency of each count"]);

    folder.write("t.csv", table.replace(",3\n", ",0\n").replace(",5\n", ",0\n"));
    let run = folder.run(command).exits(0);
    assert_holds(&run.stderr, &["separation by \"kind=b\"", "--ridge"]);
    assert_holds(&run.stdout, &["Status: separated"]);
    folder.write("t.csv", table.replace(",7", ",-7"));
    folder.run(command).assert_refused(&["line 3", "-7 is negative"]);
}

#[test]
fn new_rows_are_matched_by_name_and_read_like_the_table() {
    let folder = shops("Lyon");
    let command = format!("{SALES} --interactions --factors whole --predict new.csv");
    folder.write("new.csv", "Town;extra;b;a\nNice;x;1,5;2\nLyon;y;3;\nLyon;z;1;10\n");
    let run = folder.run(&format!("{command} --json --predictions out.csv")).exits(0);
    let predictions = &run.json()["predictions"];
    assert_close(&predictions[0], 7.0);
    assert_close(&predictions[2], 25.0);
    assert!(predictions[1].is_null() && run.stderr.contains("1 of 3 rows have no prediction"));
    assert_eq!(folder.read("out.csv").lines().nth(2), Some("NaN"));
    assert_holds(&folder.run(&command).stdout, &["prediction", "NA"]);

    folder.write("new.csv", "a,b,town\n2,1.5,Nice\n,,\n10,1,Lyon\n");
    assert_eq!(&folder.json(&command)["predictions"], predictions);

    folder.write("new.csv", "a,b,town\n1,1,Nice\n1,1,Paris\n");
    assert_holds(
        &folder.run(&command).exits(2).stderr,
        &["new.csv: line 3", "never saw the level \"Paris\""],
    );
    folder.write("new.csv", "a,town\n1,Nice\n");
    assert_holds(&folder.run(&command).exits(2).stderr, &["no column \"b\""]);
}

#[test]
fn new_rows_with_no_header_go_by_position_with_or_without_the_target() {
    let folder = Folder::new();
    folder.write("t.txt", "1 2.5 9\n2 5.0 4\n3 7.5 1\n4 10.0 7\n");
    for rows in ["6 0.5 1\n8 0.5 3\n", "6 1\n8 3\n"] {
        folder.write("new.txt", rows);
        let predicted =
            numbers(&folder.json("regress t.txt --target 2 --predict new.txt")["predictions"]);
        assert!((predicted[0] - 15.0).abs() + (predicted[1] - 20.0).abs() < 1e-9);
    }
    folder.write("new.txt", "6\n8\n");
    folder.run("regress t.txt --target 2 --predict new.txt").assert_refused(&["no header"]);
}
