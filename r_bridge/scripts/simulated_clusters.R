# One simulated sample of clusters, whose TFR at ages 15-49 over 36 months the survey package recomputes.

# women: born, interview, weight, cluster, stratum. births: mother, date.
check_sample <- function(women, births, confidence, intervals) {
  edges <- seq(15, 50, by = 5)
  window <- observation_window(women$interview, 36, NULL, 0)
  births <- births_in_window(births, window)
  years <- count_woman_years(women$born, window$start, window$stop, edges)
  values <- cbind(count_by_age(births$mother, (births$date - women$born[births$mother]) %/% 12, nrow(women), edges), years)
  colnames(values) <- c(paste0("b", 1:7), paste0("f", 1:7))
  design <- survey::svydesign(~cluster, strata = ~stratum, weights = ~weight, data = cbind(women, values))
  seen <- which(colSums(years) > 0)
  tfr <- survey::svycontrast(survey::svytotal(reformulate(colnames(values)), design),
                             str2lang(paste(sprintf("5 * b%d / f%d", seen, seen), collapse = " + ")))
  exposure <- rowsum(women$weight * rowSums(years), women$cluster)
  df <- max(min(survey::degf(design), sum(exposure)^2 / sum(exposure^2) - 1), 1)
  estimate <- c(coef(tfr))
  se <- sqrt(c(vcov(tfr)))
  limits <- design_limits(estimate, se, df, "log", list(confidence = confidence, intervals = intervals))
  rows(WHOLE, "tfr", "", "ratio", estimate, se, limits, r_function = "survey::svycontrast")
}
