# The columns of a formula, without the intercept's. `by_row` holds values such as the weights.
# `recipe` is what makes the same columns of new rows.
formula_design <- function(formula, data, by_row, na.action) {
  arguments <- c(list(formula, data = quote(data), na.action = na.action), by_row)
  frame <- do.call("model.frame", arguments)
  terms <- terms(frame)
  if (attr(terms, "response") == 0 || length(labels(terms)) == 0) {
    fail("the formula needs a response and at least one predictor")
  }
  if (nrow(frame) == 0) {
    fail("no row is left to fit")
  }
  x <- model.matrix(terms, frame)
  assign <- attr(x, "assign")
  recipe <- list(
    terms = delete.response(terms), contrasts = attr(x, "contrasts"),
    levels = .getXlevels(terms, frame), seen = .getXlevels(terms, droplevels(frame))
  )
  used <- attr(terms, "factors") > 0
  variables <- lapply(assign[assign > 0], function(term) rownames(used)[used[, term]])
  x <- x[, assign > 0, drop = FALSE]
  attr(x, "l0solve.terms") <- list(labels = labels(terms)[assign], variables = variables)
  list(
    x = x, y = model.response(frame), weights = model.weights(frame), offset = model.offset(frame),
    fold.by = frame[["(fold.by)"]], has_intercept = attr(terms, "intercept") == 1,
    na.action = attr(frame, "na.action"), recipe = recipe
  )
}

# The columns and the offset of `newdata`, laid out as those of the fit.
new_rows <- function(fit, newdata, offset) {
  rows <- if (is.null(fit$recipe)) {
    list(x = matching_columns(newdata, fit$columns[fit$kept], by_name = fit$has.names))
  } else {
    formula_rows(fit, as.data.frame(newdata), offset)
  }
  rows$offset <- or_else(offset, rows$offset)
  if (!is.null(fit$offset) && !length(rows$offset) %in% c(1, nrow(rows$x))) {
    fail("the fit has an offset, so 'offset' must have one value for each new row")
  }
  rows
}

formula_rows <- function(fit, newdata, offset) {
  recipe <- fit$recipe
  frame <- model.frame(recipe$terms, newdata, na.action = na.pass)
  for (name in names(recipe$levels)) {
    values <- as.character(frame[[name]])
    for (level in setdiff(values, c(recipe$seen[[name]], NA))) {
      fail("\"", name, "\" has the level \"", level, "\", which the fit never saw")
    }
    frame[[name]] <- factor(values, recipe$levels[[name]], exclude = NULL)
  }
  .checkMFClasses(attr(recipe$terms, "dataClasses"), frame)
  x <- model.matrix(recipe$terms, frame, contrasts.arg = recipe$contrasts)
  if (is.null(offset)) {
    argument <- eval(recipe$offset, newdata, environment(recipe$terms))
    offset <- Reduce(`+`, Filter(Negate(is.null), list(model.offset(frame), argument)))
  }
  list(x = x[, which(attr(x, "assign") > 0)[fit$kept], drop = FALSE], offset = offset)
}

# Columns are paired by name if both sides have names of their own, and else by position.
matching_columns <- function(newdata, columns, by_name, may_be_complex = FALSE) {
  if (is.null(dim(newdata)) && length(columns) > 1) {
    newdata <- t(newdata)
  }
  if (by_name && !is.null(colnames(newdata)) && !anyDuplicated(columns)) {
    for (name in setdiff(columns, colnames(newdata))) {
      fail("'newdata' has no column \"", name, "\"")
    }
    newdata <- newdata[, match(columns, colnames(newdata)), drop = FALSE]
  }
  newdata <- numeric_matrix(newdata, "newdata", may_be_complex)
  if (ncol(newdata) != length(columns)) {
    fail("'newdata' has ", ncol(newdata), " columns, but the fit has ", length(columns))
  }
  newdata
}
