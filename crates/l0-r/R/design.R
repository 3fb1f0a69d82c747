# The columns of a formula, without the intercept's. `by_row` holds values such as the weights.
# `recipe` is what makes the same columns of new rows.
formula_design <- function(formula, data, by_row, na.action, reference = NULL, impute = FALSE) {
  action <- if (isTRUE(impute)) na.pass else na.action
  arguments <- c(list(formula, data = quote(data), na.action = action), by_row)
  frame <- do.call("model.frame", arguments)
  terms <- terms(frame)
  if (attr(terms, "response") == 0 || length(labels(terms)) == 0) {
    fail("the formula needs a response and at least one predictor")
  }
  if (nrow(frame) == 0) {
    fail("no row is left to fit")
  }
  frame <- with_baselines(if (isTRUE(impute)) with_missing_levels(frame) else frame, reference)
  terms <- terms(frame)
  x <- model.matrix(terms, frame)
  assign <- attr(x, "assign")
  recipe <- list(
    terms = delete.response(terms), contrasts = attr(x, "contrasts"),
    levels = .getXlevels(terms, frame), seen = .getXlevels(terms, droplevels(frame)),
    response = terms[[2]], data = data
  )
  used <- attr(terms, "factors") > 0
  variables <- lapply(assign[assign > 0], function(term) rownames(used)[used[, term]])
  recipe$variables <- variables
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
    list(x = matching_columns(newdata, fit$inputs, by_name = fit$has.names))
  } else {
    formula_rows(fit, as.data.frame(newdata), offset)
  }
  rows$x <- filled(rows$x, fit$filling)[, fit$kept, drop = FALSE]
  rows$offset <- or_else(offset, rows$offset)
  if (!is.null(fit$offset) && !length(rows$offset) %in% c(1, nrow(rows$x))) {
    fail("the fit has an offset, so 'offset' must have one value for each new row")
  }
  rows
}

formula_rows <- function(fit, newdata, offset) {
  recipe <- fit$recipe
  frame <- model.frame(recipe$terms, newdata, na.action = na.pass)
  unseen <- list()
  for (name in names(recipe$levels)) {
    values <- as.character(frame[[name]])
    unseen[[name]] <- setdiff(values, c(recipe$seen[[name]], NA))
    if (!is.null(fit$filling)) {
      values[is.na(values)] <- missing_level
    }
    frame[[name]] <- factor(values, recipe$levels[[name]], exclude = NULL)
  }
  .checkMFClasses(attr(recipe$terms, "dataClasses"), frame)
  x <- model.matrix(recipe$terms, frame, contrasts.arg = recipe$contrasts)
  if (is.null(offset)) {
    argument <- eval(recipe$offset, newdata, environment(recipe$terms))
    offset <- Reduce(`+`, Filter(Negate(is.null), list(model.offset(frame), argument)))
  }
  list(x = x[, attr(x, "assign") > 0, drop = FALSE], offset = offset, unseen = unseen)
}

# A level that the fit never saw matters only in a variable that the `model` uses.
check_levels <- function(fit, model, unseen) {
  used <- unlist(fit$recipe$variables[fit$kept[unlist(fit$sources[model$columns])]])
  for (name in intersect(names(unseen), gsub("^`|`$", "", used))) {
    for (level in unseen[[name]]) {
      fail("\"", name, "\" has the level \"", level, "\", which the fit never saw")
    }
  }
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
