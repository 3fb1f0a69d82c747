//! What must hold for any bytes: a reader refuses them, or keeps its promises.

use l0_io::{ColumnIndex, Columns, Matrix, Outcome, Reader, Responses, Roles, RowIndex, Source};

/// Reads `source` in every way there is.
pub fn read_every_way(mut reader: Reader, source: &Source) {
    if let Ok(read) = reader.matrix(source) {
        assert_usable(&read.matrix);
        assert!(read.names.is_none_or(|names| names.len() == read.matrix.cols()));
    }
    if let Ok(vector) = reader.vector(source) {
        assert!(!vector.is_empty() && vector.iter().all(|value| value.is_finite()));
    }
    if let Ok(read) = reader.quadratic(source) {
        assert_usable(&read.matrix);
    }
    let names = ["a", "b", "x1"].map(String::from);
    let index = ColumnIndex { excluded: vec![1], ..ColumnIndex::new(3, Some(&names)) };
    assert!(reader.labels_for(source, &index).ok().is_none_or(|labels| labels.len() == 3));
    assert!(reader.values_for(source, &index, true).ok().is_none_or(|values| values.len() == 3));
    if let Ok((weights, values)) = reader.equalities_for(source, &index) {
        assert_eq!((weights.matrix.rows(), weights.matrix.cols()), (values.len(), 3));
    }
    if let Ok(read) = reader.responses(source, 3) {
        assert_eq!(read.matrix.rows(), 3);
        for col in (0..read.matrix.cols()).filter(|col| !read.faults.contains_key(col)) {
            assert!(read.matrix.column(col).iter().all(|value| value.is_finite()));
        }
    }
    if let Ok(read) = reader.traces(source, None) {
        assert_only_gaps(&read);
    }
    let rows = reader.matrix_with_gaps(source).inspect(assert_only_gaps).map(|it| it.row_index());
    for rows in rows.into_iter().chain([RowIndex::new(3)]) {
        match reader.responses_for(source, &rows) {
            Ok(Responses::Columns(read)) => assert_only_gaps(&read),
            Ok(Responses::Cube(cube)) => {
                let (bands, pixels) = (cube.bands(), cube.pixels());
                let blocks: Vec<Matrix> = cube.collect::<Result<_, _>>().expect("it was checked");
                assert_eq!(blocks.iter().map(Matrix::cols).sum::<usize>(), pixels);
                assert!(blocks.iter().all(|block| block.rows() == bands));
            }
            Err(_) => {}
        }
    }
    let mut classes = Roles::new("2");
    (classes.outcome, classes.whole_factors) = (Outcome::Classes, true);
    for roles in [Roles::new("y"), Roles::new("1"), classes] {
        if let Ok(table) = reader.table(source, &roles) {
            assert_usable(&table.predictors);
            assert_eq!(table.names.len(), table.predictors.cols());
            assert_eq!(table.response.len(), table.predictors.rows());
            if let Ok(rows) = reader.new_rows(source, &table.encoding) {
                assert_eq!(rows.predictors.cols(), table.predictors.cols());
            }
        }
    }
}

/// Reads `bytes` with a format's `signature` put in its place, so that no mutation loses it.
pub fn read_signed(bytes: &[u8], at: usize, signature: &[u8], part: &str) {
    let mut bytes = bytes.to_vec();
    bytes.resize(bytes.len().max(at + signature.len()), 0);
    bytes[at..at + signature.len()].copy_from_slice(signature);
    read_every_way(Reader::new(), &Source::from_bytes("file", &bytes));
    let _ = Reader::new().traces(&Source::from_bytes("file", bytes).pick(part), None);
}

fn assert_only_gaps(read: &Columns) {
    assert!(read.row_labels.as_ref().is_none_or(|labels| labels.len() == read.matrix.rows()));
    for col in (0..read.matrix.cols()).filter(|col| !read.faults.contains_key(col)) {
        assert!(!read.matrix.column(col).iter().any(|value| value.is_infinite()));
    }
}

fn assert_usable(matrix: &Matrix) {
    let values = matrix.as_column_major();
    assert!(!values.is_empty() && values.iter().all(|value| value.is_finite()));
}
