# One survey's side of a comparison. A side is a table with a row for each group.

side_of <- function(estimate, se, n, flags, df, clusters, limits) {
  data.frame(estimate = c(estimate), se = c(se), n = c(n), flags = c(flags), df = c(df), clusters = c(clusters),
             lower = c(limits$lower), upper = c(limits$upper))
}

side_rows <- function(groups, measure, term, method, side, scenario, r_function) {
  rows(groups, measure, term, method, side$estimate, side$se, side, side$n, side$flags, scenario, r_function)
}

# The settings, with the window cut to what the birth histories hold. NULL if that cannot be done.
with_recorded_window <- function(data, settings) {
  if (window_is_recorded(data, window_of_rates(data, settings))) return(settings)
  if (data$history_months == 0 || !is.null(settings$rates[["end"]]) || is_last_year(settings)) return(NULL)
  settings$rates$months <- data$history_months
  settings
}

covered_ages <- function(data, settings, edges) {
  window <- window_before(data, settings, if (is_last_year(settings)) 0 else settings$rates$months)
  coverage <- age_coverage(data$women, window, edges)
  is_current <- max(data$women$interview - window$start) <= 60 && is.null(settings$rates[["end"]])
  coverage$reached & !coverage[[if (is_current) "below" else "truncated"]]
}

total_marks <- function(n, edges, estimate, is_measured, settings) {
  settings$rates$exposure <- "window"
  flags(rate_total_flag(n, edges, settings), incomplete_flag(n), flag_if(is.na(estimate), "no-exposure"),
        flag_if(!is.na(estimate) & !is_measured, "one-cluster"))
}

# A function of a grouping, which gives its `names`, the side of a `total` over some edges, and that of one `age`.
scheduler <- function(data, own, edges) {
  window <- window_of_rates(data, own)
  births <- births_by_age(data, births_within(data$births, window), edges, is_last_year(own))
  years <- years_by_age(data$women, window, edges, is_last_year(own))
  function(grouping) {
    d <- domains_of(data, grouping)
    fit <- cell_ratios(d, in_cells(d, births), in_cells(d, times_rows(years, all_women_factor(data, d))))
    n <- plain_sums(d, years)
    all_years <- cbind(rowSums(fit$bottom))
    df <- degrees_of_freedom(d, all_years)
    clusters <- group_sums(d, all_years > 0)
    total <- function(within, settings) {
      used <- head(edges, -1) %in% head(within, -1)
      sum <- sum_of_ratios(d, fit, diff(edges) * used)
      counts <- n[, used, drop = FALSE]
      marks <- flags(total_marks(counts, within, c(sum$estimate), !is.na(c(sum$se)), settings), cluster_flag(c(clusters), settings))
      limits <- design_limits(sum$estimate, sum$se, df, "log", settings, rowSums(counts), diff(range(within)))
      side_of(sum$estimate, sum$se, rowSums(counts), marks, df, clusters, limits)
    }
    age <- function(start, settings) {
      at <- match(start, edges)
      one <- lapply(fit[c("estimate", "se", "df", "clusters")], function(values) values[, at])
      side_of(one$estimate, one$se, n[, at], ratio_flags(one, settings, n[, at], settings$limits$woman_years), one$df,
              one$clusters, design_limits(one$estimate, one$se, one$df, "log", settings, n[, at]))
    }
    list(names = d$names, total = total, age = age, df = c(df), clusters = c(clusters))
  }
}

# The indicators of other analyses that are compared. Some depend on the ages that a survey covers.
HEADLINES <- read.csv(strip.white = TRUE, colClasses = c(rep("character", 4), "logical"), text = "
  analysis,     measure,               term,  method,     spans_ages
  rates,        gfr,                   ,      ratio,      TRUE
  rates,        cbr,                   ,      ratio,      TRUE
  rates,        wanted_tfr,            ,      ratio,      TRUE
  rates,        ever_born,             40-49, mean,       TRUE
  history,      age_at_first_birth,    25-49, median,     TRUE
  history,      birth_interval,        ,      median,     TRUE
  nuptiality,   married_before_18,     ,      proportion, FALSE
  nuptiality,   married_before_15,     ,      proportion, FALSE
  nuptiality,   age_at_first_marriage, 25-49, median,     TRUE
  childbearing, begun_childbearing,    ,      proportion, FALSE
  childbearing, teenage_mothers,       ,      proportion, FALSE
  preferences,  wants_no_more,         ,      proportion, TRUE
  preferences,  ideal_children,        ,      mean,       TRUE")

# By analysis, the rows that its own script gives for these groupings.
analysis_rows <- function(data, settings, analyses, groupings) {
  data$all_groupings <- groupings
  # What only a group's own report prints is not needed.
  data$groupings <- groupings[1]
  settings$rates["life_table"] <- list(NULL)
  lapply(setNames(nm = analyses), function(name) {
    fun <- if (name == "history") "recompute_families" else paste0("recompute_", name)
    bind_rows(load_script(paste0(name, ".R"))[[fun]](data, settings))
  })
}

survey_from_file <- function(settings, analyses) {
  data <- read_study(settings)
  edges <- rate_edges(settings)
  schedule_of <- scheduler(data, settings, edges)
  analyses <- intersect(analyses, unlist(settings$choices$only))
  list(edges = edges, covered = covered_ages(data, settings, edges), rates = settings$rates, ever_married = data$ever_married,
       fieldwork = range(data$women$interview) + data$calendar_offset,
       rows = analysis_rows(data, settings, analyses, data$groupings),
       schedules = setNames(lapply(data$groupings, schedule_of), paste0("by ", vapply(data$groupings, `[[`, "", "by"))))
}
