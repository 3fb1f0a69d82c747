coef.l0subsets <- function(object, id = NULL, vcov = FALSE, ...) {
  for_models(object, id, function(model) {
    values <- model$coefficients[match(ordered_columns(object, model), model$columns)]
    values <- c(if (object$intercept) model$intercept, values)
    names(values) <- coefficient_names(object, model)
    if (vcov) structure(values, vcov = covariance(object, model)) else values
  })
}

vcov.l0subsets <- function(object, id = NULL, ...) {
  for_models(object, id, function(model) covariance(object, model))
}

predict.l0subsets <- function(object, newdata = NULL, id = NULL, type = "link", offset = NULL,
                              ...) {
  is_mean <- one_of(type, "type", c("link", "response")) == "response"
  rows <- if (is.null(newdata)) object else new_rows(object, newdata, offset)
  fitted <- for_models(object, id, function(model) {
    values <- means(object, model, rows, if (is_mean) object$family)
    names(values) <- rownames(rows$x)
    if (is.null(newdata)) napredict(object$na.action, values) else values
  })
  if (is.list(fitted)) do.call(cbind, setNames(fitted, id)) else fitted
}

fitted.l0subsets <- function(object, id = NULL, ...) {
  predict(object, id = id, type = "response")
}

residuals.l0subsets <- function(object, id = NULL, ...) {
  naresid(object$na.action, object$y) - fitted(object, id)
}

# `compute` of one model, or a list for several. With no `id` it is the recommended model.
for_models <- function(object, id, compute) {
  if (is.null(id)) {
    return(compute(object$recommended))
  }
  if (!is.numeric(id) || length(id) == 0 || !all(id %in% seq_along(object$models))) {
    fail("'id' must be from 1 to ", length(object$models), ", the rows of the summary")
  }
  results <- lapply(object$models[id], compute)
  if (length(id) == 1) results[[1]] else results
}

family_of <- function(object) {
  switch(object$family, gaussian = gaussian(), binomial = binomial(), poisson = poisson())
}

# With no family, the linear predictor.
means <- function(object, model, rows, family) {
  sources <- lapply(object$sources[model$columns], `-`, 1)
  given <- list(x = rows[["x"]], offset = rows[["offset"]], sources = sources, family = family)
  native("predict", c(model[c("intercept", "coefficients")], given))$means
}

ordered_columns <- function(object, model) {
  intersect(object$order, model$columns)
}

coefficient_names <- function(object, model) {
  c(if (object$intercept) "(Intercept)", object$columns[ordered_columns(object, model)])
}

root_weights <- function(object) {
  sqrt(or_else(object$weights, rep(1, object$nn)))
}

weighted_design <- function(object, columns) {
  cbind(if (object$intercept) 1, expanded(object$x, object$sources[columns])) * root_weights(object)
}

residual_ss <- function(object, columns) {
  response <- (object$y - or_else(object$offset, 0)) * root_weights(object)
  sum(qr.resid(qr(weighted_design(object, columns)), response)^2)
}

# With no intercept, leaps leaves the weights out of this.
null_ss <- function(object) {
  if (!object$intercept) {
    object$weights <- NULL
  }
  residual_ss(object, integer())
}

# As for `lm` and `glm`, with NA for a column that depends on the others.
covariance <- function(object, model) {
  if (object$is.restricted) {
    fail("there is no covariance matrix for a fit with a ridge or limits on its coefficients")
  }
  names <- coefficient_names(object, model)
  variances <- family_of(object)$variance(means(object, model, object, object$family))
  design <- weighted_design(object, ordered_columns(object, model)) * sqrt(variances)
  factored <- qr(design, tol = 1e-13)
  result <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  if (factored$rank > 0) {
    kept <- factored$pivot[seq_len(factored$rank)]
    noise <- if (object$family == "gaussian") model$rss / (object$nn - factored$rank) else 1
    result[kept, kept] <- noise * chol2inv(factored$qr, factored$rank)
  }
  result
}
