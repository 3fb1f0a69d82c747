fail <- function(...) {
  stop(errorCondition(paste0(...), class = "l0solve_error"))
}

warn <- function(text, class) {
  warning(warningCondition(text, class = c(class, "l0solve_warning")))
}

warn_if_unproven <- function(status, gap) {
  open <- !status %in% c("optimal", "optimal_within_bound", "infeasible", "separated", "unproven")
  if (any(open)) {
    text <- "the search ended with status \"%s\" and a gap of %s: the result is not proven best"
    warn(sprintf(text, status[open][1], percent(max(gap))), "l0solve_unproven")
  }
}

percent <- function(share) {
  sprintf("%.3g%%", round(100 * share, 6))
}

print_notes <- function(notes) {
  writeLines(strwrap(sprintf("Note: %s", notes), exdent = 2))
}
