# One simulated stratified sample of women, whose TFR the survey package recomputes with its bias.

# table: stratum, age (a group's number), women, births. `population` is each stratum's women.
check_sample <- function(table, population, widths) {
  row <- rep(seq_len(nrow(table)), table$women)
  stratum <- table$stratum[row]
  in_group <- outer(table$age[row], seq_along(widths), "==")
  values <- cbind(in_group * (sequence(table$women) <= table$births[row]), in_group)
  top <- paste0("b", seq_along(widths))
  bottom <- paste0("f", seq_along(widths))
  colnames(values) <- c(top, bottom)
  f <- tabulate(stratum)[stratum]
  # With this sampling fraction survey gives Bhattacharyya's variance, which divides by F - 1.
  fraction <- 1 - (f - 1) / f * (1 - (f - 1) / (population[stratum] - 1))
  design <- survey::svydesign(ids = ~1, strata = ~stratum, weights = population[stratum] / f, fpc = fraction,
                              data = data.frame(values, stratum), check.strata = FALSE)
  totals <- survey::svytotal(reformulate(colnames(values)), design)
  sums <- coef(totals)
  seen <- sums[bottom] > 0
  top <- top[seen]
  bottom <- bottom[seen]
  tfr <- survey::svycontrast(totals, str2lang(paste(widths[seen], "*", top, "/", bottom, collapse = " + ")))
  v <- vcov(totals)
  bias <- sum(widths[seen] * (sums[top] / sums[bottom] * v[cbind(bottom, bottom)] - v[cbind(top, bottom)]) / sums[bottom]^2)
  mse <- c(vcov(tfr))
  rows(WHOLE, c("tfr", "tfr", "tfr_bias"), "", c("ratio", "corrected", "ratio"), c(coef(tfr) - c(0, bias), bias),
       sqrt(pmax(c(mse, mse - bias^2, NA), 0)), r_function = "survey::svycontrast")
}
