# The name of a family that is given as `glm` takes it, or that the response `y` implies. NULL
# stays, since least squares on a response of 0 and 1 gets a note only if nobody asked for it.
family_name <- function(family, y) {
  if (is.function(family)) {
    family <- family()
  }
  if (is.null(family) && inherits(y, "Surv")) {
    return("cox")
  }
  if (!inherits(family, "family")) {
    return(family)
  }
  name <- if (is.null(stated_dispersion(family))) family$family else "negative-binomial"
  usual <- c(gaussian = "identity", binomial = "logit", poisson = "log")
  usual["negative-binomial"] <- "log"
  if (name %in% names(usual) && family$link != usual[name]) {
    fail("the ", name, " family takes only the ", usual[name], " link")
  }
  name
}

# The theta of a family that MASS's `negative.binomial` made.
stated_dispersion <- function(family) {
  if (inherits(family, "family")) environment(family$variance)$.Theta
}

# The response as a vector `y`, with the `event` of a `Surv` or the `trials` of two columns.
response_parts <- function(y, family) {
  if (inherits(y, "Surv") || identical(family, "cox")) {
    return(survival_parts(y, family))
  }
  if (is.factor(y) || is.character(y)) {
    y <- second_level(factor(y), family)
  }
  y <- numeric_matrix(y, "y")
  if (ncol(y) == 2 && identical(family, "binomial")) {
    return(list(y = y[, 1], trials = y[, 1] + y[, 2]))
  }
  if (ncol(y) != 1) {
    fail("'y' must be one response, but has ", ncol(y), " columns")
  }
  list(y = y[, 1])
}

survival_parts <- function(y, family) {
  if (!identical(attr(y, "type"), "right") || family != "cox") {
    fail("the cox family, and no other, takes a response Surv(time, event)")
  }
  list(y = unclass(y)[, "time"], event = unclass(y)[, "status"])
}

# Of two levels the second is 1, as in `glm`.
second_level <- function(y, family) {
  if (!identical(family, "binomial") || nlevels(y) != 2) {
    fail(
      "the response is text or a factor, with ", nlevels(y), " levels; ",
      "that needs two levels and family = \"binomial\""
    )
  }
  y == levels(y)[2]
}

# A row with no trials says nothing, so it gets a weight of 0.
weigh_empty_trials <- function(rows) {
  is_empty <- rows$trials %in% 0
  if (any(is_empty)) {
    rows$weights <- or_else(rows$weights, 1) * !is_empty
    rows$trials[is_empty] <- 1
  }
  rows
}
