# The time limit of a search that is given no size.
default_seconds <- 20

regsubsets <- function(x, ...) {
  UseMethod("regsubsets")
}

regsubsets.formula <- function(x, data = NULL, weights = NULL, nbest = 1, nvmax = 8,
                               force.in = NULL, force.out = NULL, intercept = TRUE,
                               method = "exhaustive", really.big = FALSE, nested = FALSE, ...,
                               subset = NULL, offset = NULL, fold.by = NULL,
                               na.action = getOption("na.action"), reference = NULL,
                               impute = FALSE) {
  call <- match.call()
  call[[1]] <- quote(regsubsets)
  if (is.matrix(data)) {
    data <- as.data.frame(data)
  }
  by_row <- as.list(call)[intersect(c("weights", "subset", "offset", "fold.by"), names(call))]
  by_row <- lapply(by_row, eval, data, parent.frame())
  design <- formula_design(x, data, by_row, na.action, reference, impute)
  note <- note_missing(design$na.action, !missing(na.action), nrow(design$x))
  fit <- regsubsets.default(
    design$x, design$y, design$weights, nbest, nvmax, force.in, force.out,
    intercept = if (design$has_intercept) intercept else FALSE,
    method = method, ..., offset = design$offset, fold.by = design$fold.by,
    na.action = if (isTRUE(impute)) na.action, impute = impute
  )
  fit$notes <- c(note, fit$notes)
  fit$call <- call
  fit$na.action <- or_else(design$na.action, fit$na.action)
  fit$recipe <- design$recipe
  fit$recipe$offset <- call$offset
  fit
}

regsubsets.default <- function(x, y, weights = NULL, nbest = 1, nvmax = 8,
                               force.in = NULL, force.out = NULL, intercept = TRUE,
                               method = "exhaustive", really.big = FALSE, nested = FALSE, ...,
                               family = NULL, offset = NULL, factors = "levels", groups = NULL,
                               interactions = FALSE, hierarchy = FALSE,
                               select = NULL, selected.only = FALSE,
                               folds = 10, fold.by = NULL, seed = 0,
                               nonnegative = FALSE, lower = NULL, upper = NULL, bound = NULL,
                               ridge = 0, na.action = getOption("na.action"),
                               time.limit = NULL, node.limit = NULL, gap = NULL,
                               threads = NULL, progress = interactive(),
                               dispersion = NULL, bootstrap = NULL, impute = FALSE) {
  if (...length() > 0) {
    fail("unknown argument: ", toString(names(list(...))))
  }
  method <- one_of(method[1], "method", c("exhaustive", "backward", "forward", "seqrep"))
  dispersion <- or_else(dispersion, stated_dispersion(family))
  family <- family_name(family, y)
  by_row <- list(weights = weights, offset = offset, fold.by = label_codes(fold.by))
  parts <- c(list(x = numeric_matrix(x, "x")), response_parts(y, family), by_row)
  rows <- weigh_empty_trials(complete_rows(parts, na.action, impute))
  note <- note_missing(attr(rows, "na.action"), !missing(na.action), nrow(rows$x), impute)
  of_formula <- with_indicators(attr(x, "l0solve.terms"), rows$x)
  layout <- lay_out(rows$x, of_formula, factors, groups, interactions, hierarchy)
  forced <- forced_columns(layout, force.in, force.out)
  is_open_ended <- identical(nvmax, NA) || missing(nvmax) && isTRUE(selected.only)
  if (missing(nvmax)) {
    time.limit <- or_else(time.limit, default_seconds)
  }
  nvmax <- if (!is_open_ended) largest_size(nvmax, forced$most)

  arguments <- own_arguments(except = names(parts))
  arguments[names(rows)] <- rows
  arguments[names(layout$arguments)] <- layout$arguments
  arguments <- c(arguments, imputed_cells(attr(rows, "filling"), layout$kept))
  arguments$include <- forced$within - 1
  arguments$exclude <- c(forced$without, layout$unwanted) - 1
  found <- native("regress", arguments)
  warn_if_unproven(
    c(found$selection$status, if (!is_open_ended) found$status), pluck(found$models, "gap")
  )

  is_centred <- intercept | found$family == "cox"
  intercept <- intercept & found$family != "cox"
  # As in leaps, a model of only the forced columns is not listed, and those columns come first.
  sizes <- pluck(found$models, "size")
  listed <- sizes > forced$least | max(sizes) == forced$least
  free <- setdiff(seq_along(layout$names), c(forced$within, forced$without, layout$unwanted))
  order <- c(forced$within, free, forced$without)
  fit <- list(
    status = found$status, notes = c(note, found$notes), select = found$criterion,
    selection = found$selection,
    selected = match(found$selected, which(listed)), nodes = found$nodes, seconds = found$seconds,
    models = found$models[listed], recommended = found$models[[found$selected]],
    family = found$family, x = layout$arguments$x, y = rows$y, weights = rows$weights,
    trials = rows$trials, event = rows$event, filling = attr(rows, "filling"),
    inputs = or_else(colnames(parts$x), default_names(ncol(parts$x))), labels = layout$labels,
    is.centred = is_centred, offset = rows$offset, na.action = attr(rows, "na.action"),
    columns = layout$names, sources = layout$sources, kept = layout$kept,
    term.names = layout$terms$names, has.names = !is.null(colnames(parts$x)), order = order,
    forced.in = forced$within, forced.out = forced$without,
    xnames = c(if (intercept) "(Intercept)", layout$names[order]), intercept = intercept,
    np = length(order) + intercept, nn = nrow(rows$x), nbest = nbest,
    nvmax = max(sizes) + intercept, method = method,
    is.restricted = any(nonnegative, ridge > 0, is.numeric(c(lower, upper)), is.numeric(bound))
  )
  fit <- c(fit, inferred(found, is_estimated = is.null(dispersion)))
  fit$force.in <- setNames(c(if (intercept) TRUE, order %in% forced$within), fit$xnames)
  fit$force.out <- setNames(c(if (intercept) FALSE, order %in% forced$without), fit$xnames)
  fit$nullrss <- if (fit$family == "gaussian") null_ss(fit)
  structure(fit, class = c("l0subsets", "regsubsets"))
}

# As in leaps, NULL is every size. What is no number stays, for the solver to refuse.
largest_size <- function(nvmax, most) {
  if (is.numeric(nvmax) || is.null(nvmax)) min(nvmax, most) else nvmax
}
