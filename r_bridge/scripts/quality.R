# The quality of reported ages and dates, and the records that R's own reading set aside.

include("quality/ages.R")
include("quality/births.R")

SET_ASIDE_TERMS <- c(
  not_interviewed = "Women who were not interviewed",
  zero_weight = "Women with a weight of zero",
  repeated_woman = "Rows that repeat an earlier woman, id and all",
  no_interview_date = "Women with no date of interview",
  no_birth_date = "Women with no date of birth",
  born_after_interview = "Women whose birth is not before the interview",
  no_mother = "Births with no mother in the women's file",
  repeated_birth = "Rows that repeat an earlier birth, line number and all",
  undated_birth = "Births with no date",
  birth_before_mother = "Births dated before the mother's own birth",
  birth_after_interview = "Births dated after the interview",
  marriage_before_birth = "Dates of marriage before the woman's birth",
  marriage_after_interview = "Dates of marriage after the interview",
  cohabitation_before_birth = "Dates of cohabitation before the woman's birth",
  cohabitation_after_interview = "Dates of cohabitation after the interview",
  first_conception_before_birth = "Dates of first conception before the woman's birth",
  first_conception_after_interview = "Dates of first conception after the interview",
  totals = "rows that are totals of other rows"
)

recompute_quality <- function(data, settings) {
  set_aside <- unlist(data[["set_aside"]])
  reasons <- names(set_aside)
  terms <- ifelse(reasons %in% names(SET_ASIDE_TERMS), SET_ASIDE_TERMS[reasons], reasons)
  list(age_rows(data, settings),
       if (data$kind == "survey") list(gap_rows(data, settings), birth_rows(data, settings)),
       rows(WHOLE, "set_aside", terms, "count", set_aside, r_function = "sum"))
}

base_flags <- function(n, settings) ifelse(n > 0, size_flag(n, settings$limits$women), "no-exposure")

# The rows of `found`, which `ratios` gave, multiplied by `times`. A ratio within one cluster has no error.
ratio_rows <- function(d, measure, terms, found, n, scale, settings, times = 1) {
  se <- replace(found$se, found$clusters < 2, NA)
  limits <- lapply(design_limits(found$estimate, se, found$df, scale, settings, n), `*`, times)
  marks <- flags(base_flags(n * (found$clusters > 0), settings), flag_if(found$clusters == 1, "one-cluster"),
                 cluster_flag(found$clusters, settings))
  rows(d, measure, terms, "design", times * found$estimate, times * se, limits, n, marks)
}
