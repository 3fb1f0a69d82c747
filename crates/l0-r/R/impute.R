missing_level <- "(missing)"

# The variables of a model frame that its terms use.
predictors_of <- function(frame) {
  used <- names(which(rowSums(attr(terms(frame), "factors")) > 0))
  intersect(names(frame), gsub("^`|`$", "", used))
}

# Gives the variables of a model frame their `reference` levels.
with_baselines <- function(frame, reference) {
  if (sum(names(reference) %in% predictors_of(frame)) < length(reference)) {
    fail("'reference' must give levels by the names of the formula's variables")
  }
  classes <- attr(terms(frame), "dataClasses")
  for (name in names(reference)) {
    level <- as.character(reference[[name]])
    if (!isTRUE(level %in% frame[[name]])) {
      fail("\"", name, "\" has no level \"", level, "\"")
    }
    frame[[name]] <- relevel(factor(frame[[name]], ordered = FALSE), level)
    classes[name] <- "factor"
  }
  structure(frame, terms = structure(terms(frame), dataClasses = classes))
}

# Gives the factors of a model frame a level for NA.
with_missing_levels <- function(frame) {
  has_gaps <- function(values) (is.factor(values) || is.character(values)) && anyNA(values)
  for (name in names(Filter(has_gaps, frame[predictors_of(frame)]))) {
    values <- as.factor(frame[[name]])
    levels(values) <- union(levels(values), missing_level)
    frame[[name]] <- replace(values, is.na(values), missing_level)
  }
  frame
}

# As `handle_missing`. To `impute`, the gaps in `parts$x` are filled, and cost no row.
complete_rows <- function(parts, action, impute) {
  if (!isTRUE(impute)) {
    return(handle_missing(parts, action))
  }
  x <- parts$x
  parts$x <- seq_len(nrow(x))
  rows <- handle_missing(parts, action)
  x <- x[rows$x, , drop = FALSE]
  medians <- apply(x[or_else(rows$weights, 1) > 0, , drop = FALSE], 2, median, na.rm = TRUE)
  medians[is.na(medians)] <- 0
  filling <- list(medians = medians, columns = which(colSums(is.na(x)) > 0))
  rows$x <- filled(x, filling)
  filling$rows <- lapply(unname(filling$columns), function(column) which(is.na(x[, column])))
  structure(rows, filling = filling)
}

# The cells that were filled among the `kept` columns, for each fold to fill again.
imputed_cells <- function(filling, kept) {
  is_kept <- filling$columns %in% kept
  if (any(is_kept)) {
    list(
      imputed = match(filling$columns[is_kept], kept) - 1,
      imputed.rows = lapply(filling$rows[is_kept], `-`, 1)
    )
  }
}

# `x` with medians in its gaps, and after it the indicators of the gaps in some columns.
filled <- function(x, filling) {
  if (is.null(filling)) {
    return(x)
  }
  colnames(x) <- or_else(colnames(x), default_names(ncol(x)))
  indicators <- 1 * is.na(x[, filling$columns, drop = FALSE])
  colnames(indicators) <- sprintf("%s%s", colnames(indicators), missing_level)
  cbind(replace(x, is.na(x), filling$medians[col(x)[is.na(x)]]), indicators)
}

# What `formula_design` says of the terms, with one more for each column that `x` has gained.
with_indicators <- function(of_formula, x) {
  added <- colnames(x)[-seq_along(of_formula$labels)]
  if (!is.null(of_formula)) {
    list(labels = c(of_formula$labels, added), variables = c(of_formula$variables, added))
  }
}
