# Prints the CPU seconds that one call of `run` takes, on average over three seconds.

print_seconds <- function(run) {
  cpu <- function() sum(proc.time()[c("user.self", "sys.self")])
  set.seed(1)
  invisible(run()) # lets the byte compiler finish
  started <- cpu()
  runs <- 0
  while (cpu() - started < 3) {
    run()
    runs <- runs + 1
  }
  cat((cpu() - started) / runs)
}
