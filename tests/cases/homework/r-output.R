# Writes r-output.csv: what R, coin, exactRankTests and kSamples print for studies of the review set.
#   Rscript r-output.R < r-studies.csv > r-output.csv
# r-studies.csv has each study's ID and topic under the course key "stat 101", its design, its claimed median, and its
# columns, separated by semicolons.
suppressMessages({library(coin); library(exactRankTests); library(kSamples)})
options(warn = -1)

printed <- function(fit) {
  if (isS4(fit)) c(statistic(fit), as.numeric(pvalue(fit))) else c(fit$statistic, fit$p.value)
}
signs <- function(k, n) list(
  "sign test: binom.test" = printed(binom.test(k, n)),
  "binomial test: binom.test" = printed(binom.test(n - k, n)),
  "sign test: prop.test" = printed(prop.test(k, n))
)
stacked <- function(data) data.frame(
  v = unlist(data), g = gl(length(data), length(data[[1]])), b = gl(length(data[[1]]), 1, length(unlist(data)))
)

paired <- function(x, y, ...) c(signs(sum(x > y), length(x)), list(
  "signed-rank test: wilcox.test" = printed(wilcox.test(x, y, paired = TRUE)),
  "signed-rank test: wilcox.test, normal" = printed(wilcox.test(y, x, paired = TRUE, exact = FALSE)),
  "signed-rank test: wilcoxsign_test" = printed(wilcoxsign_test(x ~ y)),
  "signed-rank test: wilcoxsign_test, exact" = printed(wilcoxsign_test(y ~ x, distribution = "exact")),
  "sign test: sign_test" = printed(sign_test(x ~ y)),
  "permutation test: perm.test" = printed(perm.test(x, y, paired = TRUE)),
  "permutation test: symmetry_test" = printed(symmetry_test(v ~ g | b, stacked(list(x, y)))),
  "Friedman's test: friedman.test" = printed(friedman.test(cbind(x, y)))
))
two_groups <- function(x, y, ...) with(stacked(list(x, y)), list(
  "Mann-Whitney test: wilcox.test" = printed(wilcox.test(x, y)),
  "Mann-Whitney test: wilcox.test, normal" = printed(wilcox.test(y, x, exact = FALSE)),
  "Mann-Whitney test: wilcox_test" = printed(wilcox_test(v ~ g)),
  "Mann-Whitney test: wilcox_test, exact" = printed(wilcox_test(v ~ relevel(g, 2), distribution = "exact")),
  "permutation test: perm.test" = printed(perm.test(x, y)),
  "permutation test: oneway_test" = printed(oneway_test(v ~ g)),
  "permutation test: oneway_test, exact" = printed(oneway_test(v ~ g, distribution = "exact")),
  "Kruskal-Wallis test: kruskal.test" = printed(kruskal.test(v, g)),
  "Kolmogorov-Smirnov test: ks.test" = printed(ks.test(x, y)),
  "median test: median_test" = printed(median_test(v ~ g)),
  "median test: chisq.test" = printed(chisq.test(g, v > median(v)))
))
blocks <- function(a, b, c, ordered, ...) {
  long <- stacked(list(a, b, c))
  found <- list("Friedman's test: friedman.test" = printed(friedman.test(cbind(a, b, c))))
  if (ordered) found[["Page's test: friedman_test"]] <- printed(
    friedman_test(v ~ g | b, long, scores = list(g = 1:3), alternative = "greater")
  )
  found
}
groups <- function(a, b, c, ordered, ...) with(stacked(list(a, b, c)), {
  found <- list(
    "Kruskal-Wallis test: kruskal.test" = printed(kruskal.test(v, g)),
    "median test: median_test" = printed(median_test(v ~ g))
  )
  if (ordered) found <- c(found, list(
    "Jonckheere's test: jt.test" = jt.test(v ~ g)$JT[c(1, 4)],
    "Kendall's test: cor.test" = printed(cor.test(as.numeric(g), v, "greater", "kendall")),
    "Spearman's test: cor.test" = printed(cor.test(as.numeric(g), v, "greater", "spearman"))
  ))
  found
})
paired_counts <- function(yes, no, ...) c(signs(no[1], no[1] + yes[2]), list(
  "McNemar's test: mcnemar.test" = printed(mcnemar.test(cbind(yes, no))),
  "McNemar's test: mcnemar.test, uncorrected" = printed(mcnemar.test(cbind(yes, no), correct = FALSE))
))
small_counts <- function(yes, no, ...) list(
  "Fisher's exact test: fisher.test" = with(fisher.test(cbind(yes, no)), c(estimate, p.value)),
  "Fisher's exact test: fisher.test, turned" = with(fisher.test(cbind(no, yes)), c(estimate, p.value))
)
association <- function(x, y, ...) list(
  "Spearman's test: cor.test" = printed(cor.test(x, y, method = "spearman")),
  "Spearman's test: cor.test, t" = printed(cor.test(x, y, method = "spearman", exact = FALSE)),
  "Spearman's test: spearman_test" = printed(spearman_test(x ~ y)),
  "Kendall's test: cor.test" = printed(cor.test(x, y, method = "kendall")),
  "Kendall's test: cor.test, normal" = printed(cor.test(x, y, method = "kendall", exact = FALSE))
)
skewed_sample <- function(x, claim, ...) signs(sum(x > claim), length(x))

studies <- read.csv(file("stdin"))
rows <- lapply(split(studies, seq_len(nrow(studies))), function(study) {
  data <- lapply(strsplit(strsplit(study$columns, ";")[[1]], " "), as.numeric)
  run <- if (study$design == "pairs") paired else get(gsub(" ", "_", sub("ordered ", "", study$design)))
  found <- do.call(run, c(data, ordered = startsWith(study$design, "ordered"), claim = study$claim))
  values <- signif(do.call(rbind, found), 6)
  data.frame(id = study$id, topic = study$topic, call = names(found), statistic = values[, 1], p = values[, 2])
})
write.csv(do.call(rbind, rows), row.names = FALSE)
