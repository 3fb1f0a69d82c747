# The name of a family that is given as `glm` takes it. NULL stays, since least squares on a
# response of 0 and 1 gets a note only if nobody asked for it.
family_name <- function(family) {
  if (is.function(family)) {
    family <- family()
  }
  if (!inherits(family, "family")) {
    return(family)
  }
  usual <- c(gaussian = "identity", binomial = "logit", poisson = "log")[family$family]
  if (!is.na(usual) && family$link != usual) {
    fail("the ", family$family, " family takes only the ", usual, " link")
  }
  family$family
}

# Of two levels the second is 1, as in `glm`.
one_response <- function(y, family) {
  if (is.factor(y) || is.character(y)) {
    y <- factor(y)
    if (!identical(family, "binomial") || nlevels(y) != 2) {
      fail(
        "the response is text or a factor, with ", nlevels(y), " levels; ",
        "that needs two levels and family = \"binomial\""
      )
    }
    y <- y == levels(y)[2]
  }
  y <- numeric_matrix(y, "y")
  if (ncol(y) != 1) {
    fail("'y' must be one response, but has ", ncol(y), " columns")
  }
  y[, 1]
}
