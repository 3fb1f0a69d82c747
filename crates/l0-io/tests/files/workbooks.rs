use l0_io::{Error, Reader, Roles, Table};

use crate::{assert_refused, reader, sample, spell, text};

fn table(name: &str, excluded: &str) -> Result<Table, Error> {
    let mut roles = Roles::new("y");
    roles.exclude = vec![excluded.into()];
    Reader::new().table(&sample(name), &roles)
}

#[test]
fn a_merged_value_fills_its_range_but_a_title_does_not() {
    let read = table("merged.xlsx:Groups", "").unwrap();
    assert_eq!(read.names, ["dose", "a", "b"]);
    assert_eq!(spell(&read.predictors), "10 10 20 20 | 1 2 3 4 | 5 6 7 4");
    let matrix = Reader::new().matrix(&sample("merged.xlsx:Groups")).unwrap();
    assert_eq!(matrix.names.unwrap(), ["dose", "a", "b", "y"]);
}

#[test]
fn names_that_repeat_under_a_merged_header_take_its_name_too() {
    let read = table("merged.xlsx:Years", "").unwrap();
    assert_eq!(read.names, ["cost 2020", "cost 2021", "sales 2020", "sales 2021"]);
    assert_eq!(read.response, [5.0, 10.0]);
}

#[test]
fn cells_merged_only_to_make_room_count_once() {
    let read = table("merged.xlsx:Roomy", "").unwrap();
    assert_eq!((spell(&read.predictors), read.response), ("1 3".into(), vec![2.0, 4.0]));
}

#[test]
fn a_formula_that_was_never_calculated_is_an_error_where_it_is_used() {
    assert_refused(table("merged.xlsx:Formulas", ""), &["row 2", "\"stale\"", "never calculated"]);
    let read = table("merged.xlsx:Formulas", "stale").unwrap();
    assert_eq!(spell(&read.predictors), "1 2 3 4 | 0 1 2 3");
    assert_refused(table("cells.xlsx", "site"), &["row 2", "\"twice\"", "never calculated"]);
}

#[test]
fn an_error_cell_is_no_level() {
    assert_refused(table("cells.xlsx", "twice"), &["row 3", "#REF!", "--missing"]);
    let csv = text("k,y\nu,1\n#REF!,2\nv,3\nu,4\n");
    assert_refused(Reader::new().table(&csv, &Roles::new("y")), &["line 3", "#REF!"]);
    let read = reader(|it| it.missing = vec!["#REF!".into()]).table(&csv, &Roles::new("y"));
    assert_eq!(read.unwrap().dropped_rows, 1);
}

#[test]
fn truths_and_times_are_numbers() {
    let read = table("cells.xlsx", "site,twice").unwrap();
    assert_eq!(spell(&read.predictors), "0 0.25 0.5 0.75 | 0 1 1 1");
    assert_eq!(Reader::new().vector(&sample("cells.xlsx:flag")), Ok(vec![0.0, 1.0, 1.0, 1.0]));
    assert_eq!(Reader::new().vector(&text("True\nFalse\nTrue\n")), Ok(vec![1.0, 0.0, 1.0]));
    assert_refused(Reader::new().vector(&text("y\n1.5\nTRUE\n2\n")), &["line 3"]);
}

#[test]
fn a_code_matches_a_number_that_has_three_decimals() {
    let mut coded = reader(|it| it.missing = vec!["1.234".into()]);
    let read = coded.table(&sample("book.xlsx:Sales"), &Roles::new("price")).unwrap();
    assert_eq!(read.predictors.column(0), [3.5, 4.125]);
}
