# Marital status, and the age at first marriage.

recompute_nuptiality <- function(data, settings) {
  women <- woman_records(data)
  status <- women[["marital_status"]]
  age <- first_marriage_ages(data, women)
  ever <- rep(data$ever_married, nrow(women))
  for (sign in list(!is.na(age), status != "never_married", data$women[["married"]])) ever[which(sign %in% TRUE)] <- TRUE
  women$union <- if (!is.null(status)) {
    ifelse(status == "never_married", status, ifelse(status %in% c("married", "living_together"), "in_union", "formerly"))
  } else if (!is.null(women[["married"]])) {
    ifelse(women$married, "in_union", ifelse(ever, "formerly", "never_married"))
  }
  statuses <- tabulated(women, ~ age >= 15 & age <= 49, list(
    marital_status = distribution(~marital_status, unseen = "never_married",
                                  c("never_married", "married", "living_together", "divorced", "separated", "widowed")),
    union_status = distribution(~union, c("never_married", "in_union", "formerly"), unseen = "never_married")
  ))
  by_status <- indicator_rows(data, settings, statuses, "status_women", function(x) five_year_parts(x$age), "none", TRUE)
  if (is.null(age) || sum(ever & is.na(age)) > 0.1 * sum(ever)) return(bind_rows(by_status))

  women$age_at_marriage <- ifelse(ever, age, Inf)
  early <- tabulated(women, ~ age >= 20 & age <= 24, list(
    married_before_15 = share_of(~ age_at_marriage < 15), married_before_18 = share_of(~ age_at_marriage < 18)
  ))
  bind_rows(by_status, indicator_rows(data, settings, early, "women_20_to_24", all_women = TRUE),
            exact_age_rows(data, settings, "first_marriage", age, known = !is.na(women$age_at_marriage)))
}

# Completed years, as stated or else from the date.
first_marriage_ages <- function(data, women) {
  dated <- if (!is.null(data$women[["marriage"]])) (data$women$marriage - data$women$born) %/% 12
  stated <- women[["age_at_marriage"]]
  if (is.null(stated)) dated else ifelse((stated <= women$age) %in% TRUE, stated, dated %||% NA)
}
