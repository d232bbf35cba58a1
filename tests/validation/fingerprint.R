# Sums that change with any woman's dates, weight, cluster, group, factor or births.
fingerprint <- function(data, settings) {
  women <- data$women
  of_births <- function(values) {
    if (is.null(data$births)) 0 else c(sum_by(values * data$births$order, data$births$mother, nrow(women)))
  }
  known <- function(values) if (is.null(values)) -2 else replace(as.numeric(values), is.na(values), -1)
  values <- cbind(
    interview = women$interview + data$calendar_offset, age = women$interview - women$born,
    marriage = known(women[["marriage"]]), cohabitation = known(women[["cohabitation"]]),
    conception = known(women[["first_conception"]]), married = known(women[["married"]]),
    dates = of_births(data$births$date), girls = of_births(data$births$female), sexes = of_births(data$births$sex_known),
    complete = of_births(known(data$births[["complete"]])), born_complete = known(data$complete_dates[["born"]]),
    marriage_complete = known(data$complete_dates[["marriage"]])
  )
  bind_rows(rows(WHOLE, "set_aside", names(data$set_aside), "", data$set_aside), each_grouping(data, function(d) {
    totals <- cell_totals(d, cbind(values, factor = all_women_factor(data, d)))
    rows(d, colnames(totals), "", "", group_sums(d, totals), sqrt(design_variance(d, totals)),
         n = tabulate(d$codes))
  }, all = TRUE))
}
