refit <- function(object, ...) {
  UseMethod("refit")
}

refit.l0subsets <- function(object, id = NULL, ...) {
  if (object$is.restricted) {
    fail("a fit with a ridge or limits on its coefficients has no counterpart to refit")
  }
  for_models(object, id, function(model) refitted(object, model, ...))
}

formula.l0subsets <- function(x, id = NULL, ...) {
  for_models(x, id, function(model) statement(x, model)$formula)
}

nobs.l0subsets <- function(object, ...) {
  sum(or_else(object$weights, 1) > 0 & or_else(object$event, rep(1, object$nn)) > 0)
}

logLik.l0subsets <- function(object, id = NULL, ...) {
  for_models(object, id, function(model) {
    misfit <- model$aic - 2 * model$parameters
    if (object$family == "gaussian") {
      weights <- or_else(object$weights, 1)
      misfit <- misfit + nobs(object) * (1 + log(2 * pi)) - sum(log(weights[weights > 0]))
    }
    scales <- object$family == "gaussian" || isTRUE(object$estimates.dispersion)
    structure(-misfit / 2, df = model$parameters + scales, nobs = nobs(object), class = "logLik")
  })
}

refitted <- function(object, model, ...) {
  stated <- statement(object, model)
  fitter <- switch(
    object$family,
    gaussian = quote(lm()), cox = quote(survival::coxph(model = TRUE)),
    binomial = quote(glm(family = binomial)), poisson = quote(glm(family = poisson)),
    bquote(glm(family = MASS::negative.binomial(.(object$dispersion))))
  )
  if (isTRUE(object$estimates.dispersion)) {
    fitter <- bquote(MASS::glm.nb(init.theta = .(object$dispersion)))
  }
  weights <- if (!is.null(object$weights)) list(weights = quote(.weights))
  given <- list(formula = stated$formula, data = quote(.rows))
  call <- as.call(c(as.list(fitter), given, weights, list(...)))
  # The result finds its rows again through its formula, as `update` and `anova` need.
  rows <- list(.rows = stated$data, .weights = object$weights)
  place <- list2env(rows, parent = environment(stated$formula))
  environment(call$formula) <- place
  eval(call, place)
}

# A formula and its data that give exactly the columns of `model`: the user's own if they can.
statement <- function(object, model) {
  columns <- ordered_columns(object, model)
  design <- expanded(object$x, object$sources[columns])
  colnames(design) <- object$columns[columns]
  or_else(own_statement(object, columns, design), plain_statement(object, design))
}

own_statement <- function(object, columns, design) {
  recipe <- object$recipe
  if (!is.data.frame(recipe$data)) {
    return(NULL)
  }
  offsets <- as.list(attr(recipe$terms, "variables"))[-1][attr(recipe$terms, "offset")]
  offsets <- c(offsets, if (!is.null(recipe$offset)) call("offset", recipe$offset))
  labels <- c(unique(object$labels[columns]), vapply(offsets, deparse1, ""))
  formula <- stated_formula(object, labels, recipe$response, environment(recipe$terms))
  data <- recipe$data[rownames(object$x), , drop = FALSE]
  own <- tryCatch(model.matrix(formula, data), error = function(e) matrix(0, 0, 0))
  own <- own[, attr(own, "assign") > 0, drop = FALSE]
  is_same <- identical(dim(own), dim(design)) && setequal(colnames(own), colnames(design)) &&
    isTRUE(all.equal(as.vector(own[, colnames(design)]), as.vector(design)))
  if (is_same) list(formula = formula, data = data)
}

# On the columns of the model matrix, as when only some levels of a factor were selected.
plain_statement <- function(object, design) {
  data <- as.data.frame(design, optional = TRUE, row.names = rownames(object$x))
  data$.response <- object$y
  if (object$family == "cox") {
    data$.response <- survival::Surv(object$y, object$event)
  } else if (!is.null(object$trials)) {
    data$.response <- cbind(object$y, object$trials - object$y)
  }
  data$.offset <- object$offset
  labels <- vapply(colnames(design), function(name) deparse1(as.name(name), backtick = TRUE), "")
  labels <- c(unname(labels), if (!is.null(object$offset)) "offset(.offset)")
  list(formula = stated_formula(object, labels, quote(.response), topenv()), data = data)
}

stated_formula <- function(object, labels, response, place) {
  reformulate(if (length(labels) > 0) labels else "1", response, object$is.centred, place)
}
