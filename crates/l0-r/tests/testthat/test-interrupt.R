# The time limits only keep a failure from hanging.
hard <- endless()

test_that("an interrupt stops the search", {
  system(sprintf("(sleep 1; kill -INT %d) &", Sys.getpid()))
  outcome <- tryCatch(
    regsubsets(hard$x, hard$y, nvmax = 25, time.limit = 100),
    interrupt = function(condition) "interrupted"
  )
  expect_equal(outcome, "interrupted")
  expect_equal(regsubsets(mpg ~ ., mtcars)$status, "optimal")
})

test_that("progress is shown, and a search that R jumps out of is saved", {
  path <- tempfile()
  search <- function(...) l0solve(hard$x, hard$y, max.nonzeros = 25, checkpoint = path, ...)
  line <- tryCatch(search(time.limit = 100, progress = TRUE), message = conditionMessage)
  expect_match(line, "nodes, best .*, gap .*%")
  expect_gt(suppressWarnings(search(node.limit = 0))$nodes, 0)
})
