# irace's side of tuners.py. Prints the winner's values on its last line.
# Arguments: the binary, evaluations, runs, the test, the seed, then the training instances.

suppressMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)

parameters <- readParameters(text = '
population "" i,log (2, 1000)
crossover  "" r     (0, 1)
mutation   "" r     (0, 1)
swap       "" r,log (0.001, 1)
initial    "" c     (rule, random)
')
defaults <- data.frame(population = 200L, crossover = 0.95, mutation = 0.95, swap = 0.05, initial = "rule")

spelt <- function(values) vapply(values, format, "", scientific = FALSE)

# One call of Skerry runs all configurations on one instance. The cost is % above the critical path.
run_block <- function(block) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  sets <- vapply(block, function(one) {
    paste0(names(one$configuration), ' = "', spelt(one$configuration), '"', collapse = ", ")
  }, "")
  distinct <- unique(sets)
  entries <- sprintf('{ name = "hga", label = "c%d", set = { %s } },', seq_along(distinct), distinct)
  file <- file.path(folder, "experiment.toml")
  writeLines(c(sprintf('instances = "%s"', block[[1]]$instance), "algorithms = [", entries, "]"), file)
  options <- c("--evaluations", arguments[2], "--seed", block[[1]]$seed, "--set", "generations=0")
  stopifnot(system2(arguments[1], c("run", file, options, "--workers 1 --quiet --out", folder), stdout = FALSE) == 0)
  runs <- read.csv(file.path(folder, "runs.csv"))
  runs <- runs[match(paste0("c", match(sets, distinct)), runs$algorithm), ]
  lapply(100 * (runs$best / runs$critical_path - 1), function(cost) list(cost = cost))
}

run_all <- function(experiments, ...) {
  blocks <- vapply(experiments, function(one) paste(one$instance, one$seed), "")
  results <- vector("list", length(experiments))
  for (block in unique(blocks)) results[blocks == block] <- run_block(experiments[blocks == block])
  results
}

elites <- irace(list(
  parameters = parameters, initConfigurations = defaults, instances = arguments[-(1:5)],
  targetRunner = function(experiment, scenario) run_block(list(experiment))[[1]],
  targetRunnerParallel = run_all, maxExperiments = as.integer(arguments[3]),
  testType = arguments[4], seed = as.integer(arguments[5]), logFile = "", quiet = TRUE
))
cat("\n", paste0(names(defaults), "=", spelt(as.list(elites[1, names(defaults)]))), "\n")
