use serde_json::{Value, json};

use crate::folder::{Folder, assert_close, assert_holds, number, numbers};

const DIABETES: &str = "regress diabetes.csv --target progression";

fn models(result: &Value) -> &[Value] {
    result["models"].as_array().unwrap()
}

#[test]
fn the_bare_command_proves_every_size_and_recommends_one() {
    let folder = Folder::new();
    let result = folder.json(DIABETES);
    assert_eq!(result["status"], "optimal");
    assert_eq!((&result["rows"], &result["dropped_rows"]), (&json!(442), &json!(0)));
    assert_eq!(result["selected"]["variables"], json!(["sex", "bmi", "bp", "s3", "s5"]));
    let full = models(&result).last().unwrap();
    assert_eq!((&full["size"], &full["rank"]), (&json!(10), &json!(1)));
    // Both are from NumPy's least squares.
    assert_close(&full["rss"], 1263985.7856);
    assert_close(&full["intercept"], -334.56713852);
    assert!(
        models(&result).iter().all(|it| number(&it["bic"]) >= number(&result["selected"]["bic"]))
    );
    assert_holds(&folder.run(DIABETES).stdout, &["sex, bmi, bp, s3, s5", "size 5", "(intercept)"]);
}

#[test]
fn notes_of_one_kind_share_a_line_and_warnings_come_last() {
    let folder = Folder::new();
    let row = |at: usize| format!("{},{},1,2,3,4,5,6,7\n", at % 2, at * at % 11);
    let rows: String = (0..30).map(row).collect();
    folder.write("flat.csv", format!("y,x,a,b,c,d,e,f,g\nNA,0,1,2,3,4,5,6,7\n{rows}"));
    let command = "regress flat.csv --target y";
    let run = folder.run(&format!("{command} --report page.html --json")).exits(0);
    let lines = Vec::from_iter(run.stderr.lines());
    assert_holds(lines[0], &["note: 7 columns are constant", "\"e\" and 2 more"]);
    assert!(lines.is_sorted_by_key(|line| line.starts_with("warning: ")), "{lines:?}");
    assert_holds(&run.stderr, &["warning: flat.csv: dropped 1 row", "--family binomial"]);
    assert_eq!(run.json()["notes"].as_array().unwrap().len(), lines.len());

    let page = folder.read("page.html");
    let at = |part: &str| page.find(part).unwrap();
    assert!(at("dropped 1 row") < at("Proven") && at("<details>") < at("g&quot; is constant"));
    assert_holds(&folder.run(&format!("{command} -v")).stderr, &["note: \"g\" is constant"]);
}

#[test]
fn the_options_shape_the_models() {
    let folder = Folder::new();
    let result =
        folder.json(&format!("{DIABETES} --size 2 --best 3 --include AGE --exclude bmi,s5"));
    let ranks: Vec<_> = models(&result).iter().map(|model| model["rank"].clone()).collect();
    assert_eq!(ranks, [1, 2, 3]);
    assert_eq!(models(&result)[0]["variables"], json!(["age", "bp"]));

    let result = folder.json(&format!("{DIABETES} --max-size 3 --nonnegative --no-intercept"));
    assert_eq!(models(&result).last().unwrap()["intercept"], 0.0);
    assert!(models(&result).iter().flat_map(|it| numbers(&it["coefficients"])).all(|it| it > 0.0));
}

#[test]
fn each_criterion_selects_its_own_best() {
    let folder = Folder::new();
    for (criterion, sign) in [("aic", 1.0), ("cp", 1.0), ("adjr2", -1.0), ("cv", 1.0)] {
        let result = folder.json(&format!("{DIABETES} --select {criterion}"));
        let score = |model: &Value| sign * number(&model[criterion]);
        assert!(models(&result).iter().all(|model| score(model) >= score(&result["selected"])));
    }
}

#[test]
fn a_weight_counts_like_a_repeated_row() {
    let folder = Folder::new();
    folder.write("weighted.csv", "a,w,y\n1,1,2\n2,2,3\n3,1,7\n4,1,8\n");
    folder.write("repeated.csv", "a,y\n1,2\n2,3\n2,3\n3,7\n4,8\n");
    let weighted = folder.json("regress weighted.csv --target y --size 1 --weights w");
    let repeated = folder.json("regress repeated.csv --target y --size 1");
    assert_close(&weighted["selected"]["rss"], number(&repeated["selected"]["rss"]));
}

#[test]
fn a_spreadsheet_export_gives_indicators_and_counts_what_it_drops() {
    let folder = Folder::new();
    let rows = "a;1,5;Lyon;3\nb;2,5;Nice;15\nc;NA;Lyon;9\nd;4;Lyon;8\ne;1;Nice;12\nf;3;Lyon;6\n";
    folder.write("t.csv", format!("Sales\n\nid;size;town;Price\n{rows}"));
    let run = folder.run("regress t.csv --target price --json").exits(0);
    let result = run.json();
    assert_eq!((&result["rows"], &result["dropped_rows"]), (&json!(5), &json!(1)));
    assert_eq!(result["selected"]["variables"], json!(["size", "town=Nice"]));
    assert_close(&result["selected"]["coefficients"][1], 10.0);
    assert_holds(&run.stderr, &["dropped 1 row", "row labels"]);
}

#[test]
fn a_misspelt_column_gets_a_suggestion() {
    let folder = Folder::new();
    folder.run("regress diabetes.csv --target progresion").assert_refused(&["\"progression\"?"]);
    folder.run(&format!("{DIABETES} --include bim")).assert_refused(&["\"bmi\"?"]);
}
