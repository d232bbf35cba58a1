# The age distribution and its indices of heaping.

# women: weight, cluster, stratum, and either age or born and interview.
# `ages` are all the ages to report, and `whipple` and `myers` those that each index uses.
check_heaping <- function(women, strata, all_clusters, ages, whipple, myers) {
  age <- if (is.null(women$born)) women$age else (women$interview - women$born) %/% 12
  sums <- rowsum(women$weight, age)
  weight_at <- function(ages) {
    found <- sums[match(ages, as.numeric(rownames(sums)))]
    ifelse(is.na(found), 0, found)
  }
  rbind(answer("age_share", ages, "design", "estimate", weight_at(ages) / sum(sums), "rowsum"),
        if (any(age %in% whipple)) check_whipple(age, whipple, women, strata, all_clusters),
        if (length(myers) > 0) answer("myers", "", "design", "estimate", myers_index(myers, weight_at), "rowsum"))
}

check_whipple <- function(age, range, women, strata, all_clusters) {
  values <- cbind(heaped = age %in% range[range %% 5 == 0], counted = age %in% range)
  totals <- survey_totals(cluster_totals(values, women, strata), strata, colnames(values), all_clusters)
  fit <- survey::svycontrast(totals, quote(500 * heaped / counted))
  answer_with_se("whipple", "", "design", coef(fit), sqrt(max(vcov(fit), 0)), "survey::svycontrast")
}

# Counts women by final digit ten times over, starting a year later each time.
myers_index <- function(range, weight_at) {
  blended <- rowSums(sapply(0:9, function(shift) {
    ages <- range[seq_len(length(range) - 9) + shift]
    tapply(weight_at(ages), ages %% 10, sum)
  }))
  sum(abs(100 * blended / sum(blended) - 10)) / 2
}
