# The R baseline of rivals.py: prints the CPU seconds that a plain loop takes for one data set.
# Usage: Rscript rivals.R parametric|wild B m n1 n2 ...

arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.integer(arguments[-1])
resamples <- numbers[1]
m <- numbers[2]
sizes <- numbers[-(1:2)]
k <- length(sizes)
contrasts <- cbind(diag(k - 1), -1) %x% diag(m)

wald_and_mats <- function(groups) {
  v <- matrix(0, k * m, k * m)
  for (i in seq_len(k)) {
    block <- (i - 1) * m + seq_len(m)
    v[block, block] <- cov(groups[[i]]) / sizes[i]
  }
  effects <- contrasts %*% unlist(lapply(groups, colMeans))
  form <- function(v) sum(effects * solve(contrasts %*% v %*% t(contrasts), effects))
  c(form(v), form(diag(diag(v))))
}

run <- function() {
  groups <- lapply(sizes, function(n) matrix(rnorm(n * m), n))
  if (arguments[1] == "parametric") {
    pieces <- lapply(groups, function(y) chol(cov(y)))
    draw <- function(root, n) matrix(rnorm(n * m), n) %*% root
  } else {
    pieces <- lapply(groups, scale, scale = FALSE)
    draw <- function(centred, n) centred * sample(c(-1, 1), n, replace = TRUE)
  }
  null <- matrix(0, 2, resamples)
  for (b in seq_len(resamples)) null[, b] <- wald_and_mats(Map(draw, pieces, sizes))
  rowMeans(null >= wald_and_mats(groups))
}

source("timing.R")
print_seconds(run)
