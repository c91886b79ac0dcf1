# Rscript peers.R PEER FILE: times one of R's exact tests, and prints its p-value, CPU seconds and peak megabytes.
arguments <- commandArgs(trailingOnly = TRUE)
samples <- lapply(strsplit(readLines(arguments[2]), " "), as.numeric)
x <- samples[[1]]
pooled <- data.frame(value = unlist(samples), group = factor(rep(seq_along(samples), lengths(samples))))
peer <- strsplit(arguments[1], " ")[[1]][1]
if (!suppressMessages(requireNamespace(peer, quietly = TRUE))) quit(status = 3)

run <- switch(arguments[1],
  "coin rank sum" = function() {
    coin::pvalue(coin::wilcox_test(value ~ group, pooled, distribution = "exact", alternative = "less"))
  },
  "coin signed rank" = function() {
    test <- coin::wilcoxsign_test(x ~ rep(0, length(x)), distribution = "exact", zero.method = "Wilcoxon",
                                  alternative = "less")
    coin::pvalue(test)
  },
  "coin normal scores" = function() {
    coin::pvalue(coin::normal_test(value ~ group, pooled, distribution = "exact", alternative = "less"))
  },
  "coin strata" = function() {
    # The samples are x and y of each stratum in turn. The strata have one size, so the ranks need no weights.
    place <- as.integer(pooled$group) - 1
    side <- factor(place %% 2)
    stratum <- factor(place %/% 2)
    ranks <- ave(pooled$value, stratum, FUN = rank)
    coin::pvalue(coin::independence_test(ranks ~ side | stratum, distribution = "exact", alternative = "less"))
  },
  "exactRankTests signed rank" = function() exactRankTests::wilcox.exact(x, alternative = "less", exact = TRUE)$p.value,
  "kSamples H" = function() kSamples::qn.test(samples, test = "KW", method = "exact", Nsim = 2e7)$qn[[3]]
)

peak <- function() {
  if (!file.exists("/proc/self/status")) return(NaN)
  as.numeric(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1000
}
before <- peak()
timed <- function() sum(system.time(p <<- run())[c("user.self", "sys.self")])
seconds <- timed()
if (seconds < 3) seconds <- min(seconds, replicate(2, timed()))
cat(sprintf("%.15g", as.numeric(p)), seconds, peak() - before, "\n")
