# Runs a command of the Rust library, which takes what it needs from `arguments` by name, and
# checks it. Positions go to it from 0, and come back from 1. An error comes back as its text,
# and warnings by their class.
native <- function(command, arguments) {
  arguments <- lapply(arguments, function(it) if (is.character(it)) enc2utf8(it) else it)
  line <- progress_line(or_else(arguments[["progress"]], FALSE))
  on.exit(line$clear())
  poll <- function(progress = NULL) {
    # R acts on a pending interrupt here.
    Sys.sleep(0)
    line$show(progress)
  }
  result <- .Call(C_run, command, arguments, poll) # nolint: object_usage_linter.
  if (is.character(result)) {
    fail(result)
  }
  for (class in names(result$warnings)) {
    lapply(result$warnings[[class]], warn, paste0("l0solve_", chartr(".", "_", class)))
  }
  result$warnings <- NULL
  result
}

# One line that is rewritten once a second, from c(seconds, nodes, best, gap).
progress_line <- function(is_wanted) {
  if (!isTRUE(is_wanted) && !isFALSE(is_wanted)) {
    fail("'progress' must be TRUE or FALSE")
  }
  state <- list2env(list(due = 1, width = 0))
  show <- function(progress) {
    if (is_wanted && !is.null(progress) && progress[1] >= state$due) {
      text <- sprintf(
        "%.0f s, %.0f nodes, best %.6g, gap %s",
        progress[1], progress[2], progress[3], percent(progress[4])
      )
      state$due <- floor(progress[1]) + 1
      state$width <- max(state$width, nchar(text))
      message("\r", formatC(text, width = -state$width), appendLF = FALSE)
    }
  }
  clear <- function() {
    if (state$width > 0) cat("\r", strrep(" ", state$width), "\r", sep = "", file = stderr())
  }
  list(show = show, clear = clear)
}

# The arguments of the calling function as they now stand, by name.
own_arguments <- function(except = character()) {
  mget(setdiff(names(formals(sys.function(sys.parent()))), c("...", except)), parent.frame())
}
