//! `regress` from a raw table to a model that can be published.

use serde_json::json;

use crate::folder::{Folder, assert_close, assert_holds, number};

/// The risk rises with `dose`, which one row in five lacks. `site` and `version` have no effect.
fn cohort() -> Folder {
    let line = |row: usize| {
        let (dose, luck) = (row % 7, row * row % 13);
        let shown = if row.is_multiple_of(5) { String::new() } else { dose.to_string() };
        let (site, version) = (["north", "south", "west"][row % 3], ["1.1", "1.10"][row / 3 % 2]);
        let (days, fate) =
            (40 - 4 * dose + luck, ["dead", "alive"][usize::from(row.is_multiple_of(4))]);
        format!("p{row},{shown},{site},{version},{days},{fate},{},20\n", 2 * dose + luck / 3)
    };
    let (folder, rows) = (Folder::new(), String::from_iter((0..100).map(line)));
    folder.write("t.csv", format!("id,dose,site,version,days,fate,hits,tries\n{rows}"));
    folder
}

const DAYS: &str = "regress t.csv --target days --exclude fate,hits,tries";

#[test]
fn the_summary_leads_with_the_selection_and_ends_with_its_estimates() {
    let (folder, command) = (cohort(), format!("{DAYS} --select aicc --bootstrap 20"));
    let run = folder.run(&format!("{command} --report page.html")).exits(0);
    assert!(run.stdout.lines().nth(1).unwrap().starts_with("Selected by AICc"));
    assert_holds(
        &run.stdout,
        &["no model has a better AICc", "std. error", "ignore the selection", "Of 20 resamples"],
    );
    assert_holds(&folder.read("page.html"), &["Standard error", "Stability", "in sample"]);
    let result = folder.json(&format!("{command} --selected-only --best 2"));
    assert_eq!(result["selection"]["score"], result["models"][0]["aicc"]);
    assert_eq!(result["stability"]["terms"][0], json!({"term": "dose", "share": 1.0}));
    assert_eq!((result["models"][1]["rank"].as_u64(), result["models"].get(2)), (Some(2), None));
}

#[test]
fn each_family_names_its_ratio_and_what_it_needs() {
    let folder = cohort();
    let cox = "regress t.csv --target days --exclude hits,tries --family cox";
    let run = folder.run(&format!("{cox} --event fate --report page.html")).exits(0);
    assert_holds(&run.stderr, &["\"dead\" is the event"]);
    assert_holds(&folder.read("page.html"), &["Hazard ratio", "Kaplan–Meier"]);
    let hits = "regress t.csv --target hits --exclude days,fate";
    assert_holds(
        &folder.run(&format!("{hits} --family binomial --trials tries")).stdout,
        &["odds ratio"],
    );
    let counts = folder.json(&format!("{hits} --family negative-binomial --dispersion 3"));
    let slope = &counts["estimates"][1];
    assert_close(&slope["ratio"], number(&slope["coefficient"]).exp());
    assert_close(&counts["dispersion"], 3.0);
    for (command, cause) in [
        (cox.into(), "needs --event"),
        (format!("{cox} --event site"), "3 values"),
        (format!("{hits} --trials tries"), "--family binomial"),
        (format!("{hits} --family binomial --trials dose"), "line 3"),
        (format!("{hits} --dispersion 2"), "--family negative-binomial"),
        (format!("{hits} --reference site=east"), "no level \"east\""),
        (format!("{hits} --reference site"), "COLUMN=LEVEL"),
    ] {
        folder.run(&command).assert_refused(&[cause]);
    }
}

#[test]
fn baselines_versions_and_missing_values_make_the_columns_that_were_asked_for() {
    let folder = cohort();
    assert_holds(&folder.run(DAYS).stderr, &["dropped 20 rows", "--impute"]);
    let options = "--impute --reference site=south --categorical version --size 5";
    let result = folder.json(&format!("{DAYS} {options}"));
    let variables = json!(["dose", "dose=(missing)", "site=north", "site=west", "version=1.10"]);
    assert_eq!((&result["selected"]["variables"], &result["rows"]), (&variables, &json!(100)));
}

#[test]
fn predictions_keep_their_labels_and_need_only_the_levels_of_the_model() {
    let folder = cohort();
    folder.write("new.csv", "dose,site,id\n3,east,=Ann\n,east,Bob\n");
    let command = format!("{DAYS} --impute --size 1 --predict new.csv");
    let result = folder.json(&format!("{command} --predictions out.csv"));
    assert_eq!(result["prediction_labels"], json!(["=Ann", "Bob"]));
    assert_eq!(result["predictions"][0], result["predictions"][1]);
    assert_holds(&folder.read("out.csv"), &["row,prediction", "'=Ann,", "Bob,"]);
}
