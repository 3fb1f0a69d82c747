leaps <- function(x, y, wt = rep(1, NROW(x)), int = TRUE, method = c("Cp", "adjr2", "r2"),
                  nbest = 10, names = NULL, df = NROW(x), strictly.compatible = TRUE, ...) {
  method <- one_of(method[1], "method", c("Cp", "adjr2", "r2"))
  x <- numeric_matrix(x, "x")
  short <- c(1:9, LETTERS)
  colnames(x) <- or_else(names, if (ncol(x) <= 31) short[seq_len(ncol(x))] else seq_len(ncol(x)))
  found <- summary(regsubsets(x, y, wt, nbest = nbest, nvmax = NULL, intercept = int, ...))
  which <- found$which[, colnames(x), drop = FALSE]
  size <- unname(rowSums(which)) + int
  score <- found[[c(Cp = "cp", adjr2 = "adjr2", r2 = "rsq")[method]]]
  result <- list(which = which, label = c(if (int) "(Intercept)", colnames(x)), size = size)
  c(result, setNames(list(score), method))
}
