# A matrix of doubles, from a matrix of any kind, a data frame or a vector.
numeric_matrix <- function(values, name, may_be_complex = FALSE) {
  is_allowed <- function(it) is.numeric(it) || is.logical(it) || (may_be_complex && is.complex(it))
  if (is.data.frame(values)) {
    is_number <- vapply(values, is_allowed, NA)
    if (!all(is_number)) {
      fail("column \"", names(values)[!is_number][1], "\" of '", name, "' is not numeric")
    }
  }
  is_usable <- length(values) > 0 && length(dim(values)) <= 2 && !is.function(values)
  values <- if (is_usable) as.matrix(values)
  if (!is_allowed(values) || length(values) == 0) {
    fail("'", name, "' must be a numeric vector or matrix that is not empty")
  }
  if (!is.complex(values)) {
    storage.mode(values) <- "double"
  }
  values
}

# The positions among `names` of a selection by position, by name or by a logical vector.
positions <- function(selection, names, argument) {
  known <- seq_along(names)
  found <- if (is.character(selection)) {
    match(selection, names)
  } else if (is.logical(selection) && length(selection) == length(names)) {
    known[selection]
  } else if (is.numeric(selection) && isTRUE(all(selection < 0))) {
    known[selection]
  } else if (is.numeric(selection) || is.null(selection)) {
    match(selection, known)
  } else {
    fail("'", argument, "' must hold names, positions, or TRUE or FALSE for each column")
  }
  if (anyNA(found)) {
    fail("'", argument, "' holds ", selection[is.na(found)][1], ", which is not a column")
  }
  sort(unique(found))
}

# Applies `action` to `parts`, a list of vectors and matrices that share their rows. The result
# has the attribute "na.action", as a model frame has.
handle_missing <- function(parts, action) {
  parts <- Filter(Negate(is.null), parts)
  rows <- vapply(parts, NROW, 0L)
  for (name in names(which(rows != rows[1]))) {
    fail("'", name, "' has ", rows[name], " rows, but '", names(parts)[1], "' has ", rows[1])
  }
  if (is.null(action) || !anyNA(parts, recursive = TRUE)) {
    return(parts)
  }
  frame <- structure(parts, class = "data.frame", row.names = seq_len(rows[1]))
  frame <- match.fun(action)(frame)
  structure(as.list(frame), na.action = attr(frame, "na.action"))
}

# The note on rows that were left out. It is a warning too, unless the user chose `na.action`.
# It advises imputing if they are many beside the `rows` that are left.
note_missing <- function(omitted, was_chosen, rows = Inf, impute = FALSE) {
  if (length(omitted) == 0) {
    return(character())
  }
  text <- ngettext(
    length(omitted),
    "%d row with a missing value was left out", "%d rows with missing values were left out"
  )
  note <- sprintf(text, length(omitted))
  if (!isTRUE(impute) && length(omitted) >= 0.1 * (rows + length(omitted))) {
    note <- paste0(note, "; impute = TRUE keeps those that lack only predictors")
  }
  if (!was_chosen) {
    warn(note, "l0solve_left_out")
  }
  note
}

# Numbers the labels in the order in which they first appear. NA stays.
label_codes <- function(labels) {
  if (!is.null(labels)) match(labels, unique(labels[!is.na(labels)]))
}

one_of <- function(value, argument, choices) {
  found <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(found)) {
    fail("'", argument, "' must be ", paste0("\"", choices, "\"", collapse = " or "))
  }
  choices[found]
}

or_else <- function(value, default) {
  if (is.null(value)) default else value
}

pluck <- function(records, field) {
  unlist(lapply(records, `[[`, field))
}
