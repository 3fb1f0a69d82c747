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
                              ..., se.fit = FALSE, interval = "none", level = 0.95) {
  is_mean <- one_of(type, "type", c("link", "response")) == "response"
  interval <- one_of(interval, "interval", c("none", "confidence", "prediction"))
  rows <- if (is.null(newdata)) object else new_rows(object, newdata, offset)
  padded <- function(values) if (is.null(newdata)) napredict(object$na.action, values) else values
  is_plain <- !isTRUE(se.fit) && interval == "none"
  fitted <- for_models(object, id, function(model) {
    check_levels(object, model, rows[["unseen"]])
    if (is_plain) {
      values <- means(object, model, rows, if (is_mean) object$family)
      return(padded(setNames(values, rownames(rows$x))))
    }
    found <- with_errors(object, model, rows, is_mean, interval, level)
    found[c("fit", "se.fit")] <- lapply(found[c("fit", "se.fit")], padded)
    if (isTRUE(se.fit)) found else found$fit
  })
  if (is_plain && is.list(fitted)) do.call(cbind, setNames(fitted, id)) else fitted
}

# As `predict.lm` gives them. The interval of a mean is that of its linear predictor, transformed.
with_errors <- function(object, model, rows, is_mean, interval, level) {
  is_squares <- object$family == "gaussian"
  if (interval == "prediction" && !is_squares) {
    fail("a prediction interval is for least squares only; use interval = \"confidence\"")
  }
  sources <- object$sources[ordered_columns(object, model)]
  design <- cbind(if (object$intercept) 1, expanded(rows$x, sources))
  if (object$family == "cox") {
    centre <- apply(expanded(object$x, sources), 2, weighted.mean, root_weights(object)^2)
    design <- sweep(design, 2, centre)
  }
  variances <- covariance(object, model, nobs(object))
  errors <- sqrt(rowSums(design %*% replace(variances, is.na(variances), 0) * design))
  df <- if (is_squares) nobs(object) - model$parameters else Inf
  scale <- if (is_squares) sqrt(model$rss / df) else 1
  link <- if (is_mean) link_of(object) else make.link("identity")
  linear <- setNames(means(object, model, rows, NULL), rownames(rows$x))
  fit <- link$linkinv(linear)
  if (interval != "none") {
    reach <- qt((1 + level) / 2, df) * sqrt(errors^2 + (interval == "prediction") * scale^2)
    fit <- cbind(fit = fit, lwr = link$linkinv(linear - reach), upr = link$linkinv(linear + reach))
  }
  errors <- setNames(errors * link$mu.eta(linear), names(linear))
  list(fit = fit, se.fit = errors, df = df, residual.scale = scale)
}

fitted.l0subsets <- function(object, id = NULL, ...) {
  predict(object, id = id, type = "response")
}

residuals.l0subsets <- function(object, id = NULL, ...) {
  if (object$family == "cox") {
    martingale <- function(model) naresid(object$na.action, residuals(refitted(object, model)))
    return(simplify2array(for_models(object, id, martingale)))
  }
  naresid(object$na.action, object$y / or_else(object$trials, 1)) - fitted(object, id)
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

link_of <- function(object) {
  make.link(switch(object$family, gaussian = "identity", binomial = "logit", "log"))
}

# What each row tells of its linear predictor, for a weight of 1.
information <- function(object, model) {
  mean <- means(object, model, object, object$family)
  switch(
    object$family,
    gaussian = 1, binomial = or_else(object$trials, 1) * mean * (1 - mean),
    mean / (1 + mean / or_else(object$dispersion, Inf))
  )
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

# As for `lm` and `glm`, with NA for a column that depends on the others. As in leaps, the `rows`
# by default count those of weight 0.
covariance <- function(object, model, rows = object$nn) {
  if (object$is.restricted) {
    fail("there is no covariance matrix for a fit with a ridge or limits on its coefficients")
  }
  names <- coefficient_names(object, model)
  if (object$family == "cox" && length(names) > 0) {
    refit <- refitted(object, model, robust = FALSE)
    places <- match(gsub("`", "", names), gsub("`|\\\\", "", names(coef(refit))))
    return(structure(vcov(refit)[places, places, drop = FALSE], dimnames = list(names, names)))
  }
  variances <- information(object, model)
  design <- weighted_design(object, ordered_columns(object, model)) * sqrt(variances)
  factored <- qr(design, tol = 1e-13)
  result <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  if (factored$rank > 0) {
    kept <- factored$pivot[seq_len(factored$rank)]
    noise <- if (object$family == "gaussian") model$rss / (rows - factored$rank) else 1
    result[kept, kept] <- noise * chol2inv(factored$qr, factored$rank)
  }
  result
}
