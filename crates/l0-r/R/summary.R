summary.l0subsets <- function(object, all.best = TRUE, matrix = TRUE, matrix.logical = FALSE,
                              df = NULL, ...) {
  models <- Filter(function(model) all.best || model$rank == 1, object$models)
  sizes <- pluck(models, "size")
  chosen <- do.call(rbind, lapply(models, function(model) object$order %in% model$columns))
  which <- cbind(if (object$intercept) TRUE, chosen)
  dimnames(which) <- list(sizes, object$xnames)

  dimnames(chosen) <- list(
    sprintf("%d  ( %d )", sizes, pluck(models, "rank")), object$columns[object$order]
  )
  outmat <- if (matrix && matrix.logical) chosen else if (matrix) ifelse(chosen, "*", " ")
  measure <- if (object$family == "gaussian") leaps_scores else likelihood_scores
  scores <- measure(object, models, if (is.null(df)) object$nn else df + object$intercept)
  fields <- c(
    list(which = which), scores, list(outmat = outmat, obj = object),
    list(ebic = scores$bic + pluck(models, "ebic") - pluck(models, "bic")),
    sapply(
      c("aic", "aicc", "cv", "deviance", "status", "gap"), pluck,
      records = models, simplify = FALSE
    ),
    list(terms = lapply(models, function(model) object$term.names[model$terms]))
  )
  structure(fields, class = c("summary.l0subsets", "summary.regsubsets"))
}

# leaps' definitions. Its BIC is relative to the model with no predictors. Its Cp takes the noise
# from the fit of all columns, but does not count those forced out among the coefficients.
leaps_scores <- function(object, models, rows) {
  rss <- pluck(models, "rss")
  coefficients <- pluck(models, "parameters")
  unexplained <- rss / object$nullrss
  counted <- object$np - length(object$forced.out)
  noise <- if (object$nn > counted) residual_ss(object, object$order) / (rows - counted) else NA
  list(
    rsq = 1 - unexplained,
    rss = rss,
    adjr2 = 1 - unexplained * (rows - object$intercept) / (rows - coefficients),
    cp = rss / noise - rows + 2 * coefficients,
    bic = rows * log(unexplained) + coefficients * log(rows)
  )
}

likelihood_scores <- function(object, models, rows) {
  none <- rep(NA_real_, length(models))
  list(
    rsq = pluck(models, "rsq"), rss = pluck(models, "rss"), adjr2 = none, cp = none,
    bic = pluck(models, "bic")
  )
}

# What is said of the recommended model beyond its fit, with data frames for the lists of records.
inferred <- function(found, is_estimated) {
  frame_of <- function(records) do.call(rbind, lapply(records, as.data.frame))
  stability <- found$stability
  if (!is.null(stability)) {
    terms <- frame_of(stability$terms)
    stability$terms <- data.frame(terms[order(-terms$share), ], row.names = NULL)
  }
  list(
    estimates = frame_of(found$estimates), stability = stability, dispersion = found$dispersion,
    estimates.dispersion = is_estimated && !is.null(found$dispersion)
  )
}

as.data.frame.l0subsets <- function(x, ...) {
  found <- summary(x)
  misfit <- if (x$family == "gaussian") "rss" else "deviance"
  frame <- data.frame(
    size = pluck(x$models, "size"), rank = pluck(x$models, "rank"),
    found[c(misfit, "rsq", "adjr2", "cp", "aic", "bic", "ebic", "cv", "status", "gap")],
    terms = vapply(found$terms, toString, "")
  )
  frame$gap <- round(frame$gap, 7)
  frame[!vapply(frame, function(column) all(is.na(column)), NA)]
}

print.l0subsets <- function(x, ...) {
  cat("Subset selection object\n")
  if (!is.null(x$call)) {
    cat("Call: ", paste(deparse(x$call), collapse = "\n"), "\n", sep = "")
  }
  cat(length(x$order), " Variables", if (x$intercept) " (and intercept)", "\n", sep = "")
  print_list <- function(label, names) {
    writeLines(strwrap(paste0(label, ": ", toString(names)), exdent = 2))
  }
  if (x$family != "gaussian") print_list("Family", x$family)
  if (!is.null(x$dispersion)) print_list("Dispersion", signif(x$dispersion, 6))
  if (length(x$forced.in) > 0) print_list("Forced in", x$columns[x$forced.in])
  if (length(x$forced.out) > 0) print_list("Forced out", x$columns[x$forced.out])
  cat(x$nbest, " subsets of each size up to ", x$nvmax - x$intercept, "\n", sep = "")
  label <- sprintf("Selected by %s, size %d", x$select, x$recommended$size)
  print_list(label, x$term.names[x$recommended$terms])
  cat("Status: ", x$selection$status, "\n", sep = "")
  if (x$status != x$selection$status) print_list("The best of each size", x$status)
  print_notes(x$notes)
  invisible(x)
}

print.summary.l0subsets <- function(x, ...) {
  print(x$obj)
  if (!is.null(x$outmat)) {
    print(x$outmat)
  }
  if (any(x$status != "optimal")) {
    print(data.frame(size = rownames(x$which), status = x$status, gap = percent(x$gap)))
  }
  if (!all(is.na(x$obj$estimates$standard.error))) {
    cat("The selected model. Its errors and intervals ignore the selection, and are too narrow.\n")
    print(x$obj$estimates, row.names = FALSE, digits = 4)
  }
  stability <- x$obj$stability
  if (!is.null(stability)) {
    text <- "Of %d resamples, %s select this model, and each term:\n"
    cat(sprintf(text, stability$resamples, percent(stability$selected)))
    print(stability$terms, row.names = FALSE)
  }
  invisible(x)
}
