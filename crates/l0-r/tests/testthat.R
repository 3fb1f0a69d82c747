library(testthat)
library(l0solve)

test_check("l0solve")
