# A study's data, from the user's file and settings alone.

# `settings$choices` are those that the report prints: what reading settled where the user's settings were silent.
read_study <- function(settings) {
  source <- open_source(settings$survey$file, settings, settings$survey$sheet, role = "women")
  data <- if (!is.null(settings$choices$reading)) read_table(source, settings, settings$choices$reading)
  data <- data %||% read_survey(survey_layout(source, settings), settings)
  data$all_groupings <- data[["all_groupings"]] %||% all_groupings(data$groupings, data[["characteristics"]])
  # An environment keeps its parent alive, and this one holds all that was read from the file.
  c(data, list(r_function = source$r_function, cache = new.env(parent = emptyenv())))
}

# The layout, with the `source` of women, and the `births_source` or else the `slots` of births in the women's file.
survey_layout <- function(source, settings) {
  layout <- recognise(source, settings)
  births <- layout$survey$births
  apart <- NULL
  if (!is.null(births$file) || !is.null(births$sheet)) {
    apart <- open_source(births$file %||% source$path, settings, births$sheet, role = "births")
  }
  if (identical(layout$programme$name, "IPUMS-DHS") && length(calendars <- ipums_calendars(list(source, apart))) > 1) {
    source <- in_gregorian(source, calendars)
    if (!is.null(apart)) apart <- in_gregorian(apart, calendars)
    settings$survey$calendar <- "gregorian"
    layout <- recognise(source, settings)
  }
  # Only two analyses look at which dates were imputed.
  runs <- function(analysis) length(settings$choices$only) == 0 || analysis %in% settings$choices$only
  if (!runs("quality")) layout$programme$birth_date_flag <- NULL
  if (!runs("quality") && !runs("fecundability")) layout$date_flags <- NULL
  c(layout, list(source = source, births_source = apart, slots = if (is.null(apart)) birth_slots(source, layout$survey$births)))
}

read_survey <- function(layout, settings) {
  source <- layout$source
  survey <- layout$survey
  by <- as.character(settings$choices$by %||% settings$by)
  characteristics <- as.character(settings$choices$characteristics %||% settings$characteristics)
  factors <- factor_columns(source, c(by, characteristics), survey, settings)
  own_dates <- c("interview_date", "birth_date", "marriage_date", "cohabitation_date", "first_conception_date")
  dates <- c(unlist(lapply(survey[own_dates], date_columns)), unlist(lapply(layout$slots, `[[`, "date")))
  conditions <- condition_columns(list(settings$where, settings$fecundability$where))
  conditions <- conditions[has_column(source, conditions)]
  wanted <- unlist(use.names = FALSE, list(
    dates, lapply(layout$slots, `[[`, "sex"), live_birth_columns(source, layout$slots, survey$births$where),
    birth_columns(source, layout, layout$programme$birth_date_flag), layout$date_flags,
    survey[c("id", "weight", "stratum", "cluster", "population", "pooled_by")], layout$strata, layout$clusters,
    layout$country_code, survey$currently_married$column, factors, conditions,
    grouping_columns(source, c(by, characteristics), settings), question_columns(source, layout, settings)
  ))
  in_file <- share_date_order(source$read(setdiff(wanted, c("", NA)), layout$missing), dates)
  layout$survey <- with_nested_ids(survey, telling_apart(in_file, survey), layout$births_source)
  screened <- screen_women(in_file, layout)
  kept <- screened$kept
  ids <- in_file[layout$survey$id]
  columns <- if (length(kept) == length(in_file[[1]]$cells)) in_file else lapply(in_file, keep_rows, kept)
  rm(in_file)

  women <- screened$women
  births <- if (!is.null(layout$births_source)) births_apart(layout, ids, kept) else if (length(layout$slots) > 0) {
    births_beside(columns, layout)
  }
  if (!is.null(births)) births <- possible_births(births, women)
  pooled_by <- telling_apart(columns, survey)
  of_survey <- rep_len(combinations(lapply(columns[pooled_by], function(column) kinds(column)$codes)), nrow(women))
  design <- read_design(columns, layout, pooled_by, nrow(women))
  unions <- read_unions(columns, survey, women)
  factors <- read_factors(columns, factors, of_survey)
  data <- list(
    kind = "survey", women = list2DF(c(women, design$women, unions$women)), births = births$kept,
    set_aside = c(screened$set_aside, births$set_aside, unions$set_aside),
    strata = design$strata, cluster_stratum = design$cluster_stratum,
    factors = factors, ever_married = length(factors) > 0,
    complete_dates = Filter(length, lapply(layout$date_flags, function(name) read_complete(columns[[name]]))),
    history_months = settings$choices$history_months, first_births_known = settings$choices$first_births_known %||% TRUE,
    groupings = read_groupings(columns, by, settings),
    characteristics = read_groupings(columns, characteristics, settings)[-1], columns = columns
  )
  if (!is.null(births)) data$births$complete <- read_complete(birth_column(data, layout, layout$programme$birth_date_flag))
  if (!is.null(data$complete_dates$marriage)) data$women$marriage_complete <- data$complete_dates$marriage %in% 1
  data <- on_one_calendar(data, survey$calendar, date_columns(survey$interview_date)[1],
                          if (!is.null(layout$country_code)) columns[[layout$country_code]], of_survey)
  data <- read_questions(data, layout, settings)
  # The columns are most of what R holds, and only conditions have any more use for them.
  data$columns <- data$columns[union(dates[1], conditions)]
  if (is_stated(settings$where)) survey_within(data, which(meets(data, settings$where))) else data
}

# The columns that tell pooled surveys apart. None if there is one survey.
telling_apart <- function(columns, survey) {
  Filter(function(name) varies(columns[[name]]) && length(kinds(columns[[name]])$values) > 1, survey$pooled_by)
}

# Ids hold within a survey. A file of births that does not name the survey is linked by the women's ids alone.
with_nested_ids <- function(survey, pooled_by, births_source) {
  pooled_by <- pooled_by[!name_key(pooled_by) %in% name_key(survey$id)]
  if (length(survey$id) == 0 || (!is.null(births_source) && !all(has_column(births_source, pooled_by)))) return(survey)
  if (length(survey$births$mother) > 0) survey$births$mother <- c(pooled_by, survey$births$mother)
  survey$id <- c(pooled_by, survey$id)
  survey
}

# The survey of these women alone. Every cluster stays in the design.
survey_within <- function(data, rows) {
  cut <- function(values) {
    if (is.data.frame(values)) rows_of(values, rows) else if (is.list(values)) lapply(values, cut) else values[rows]
  }
  for (name in intersect(c("women", "factors", "questions", "indicators", "complete_dates"), names(data))) data[[name]] <- cut(data[[name]])
  for (name in c("groupings", "characteristics")) data[[name]] <- lapply(data[[name]], grouping_within, rows)
  data$columns <- lapply(data$columns, keep_rows, rows)
  data["members"] <- list(NULL)
  if (!is.null(data$births)) {
    data$births$mother <- match(data$births$mother, rows)
    data$births <- rows_of(data$births, which(!is.na(data$births$mother)))
  }
  data
}

# The rows of the file that are women who can be counted, with their dates.
screen_women <- function(columns, layout) {
  survey <- layout$survey
  birth <- columns[date_columns(survey$birth_date)]
  listed <- is_filled(birth[[1]])
  if (!all(listed)) listed <- Reduce(`|`, lapply(columns, is_filled))
  faults <- list()
  if (is_named(survey$weight)) {
    weight <- columns[[survey$weight]]
    faults$not_interviewed <- !is_filled(weight) & !is_filled(birth[[1]])
    faults$zero_weight <- as_numbers(weight) == 0
  }
  interview <- read_dates(columns[date_columns(survey$interview_date)])
  born <- read_dates(birth)
  faults <- c(faults, list(repeated_woman = repeated_women(columns, survey$id), no_interview_date = is.na(interview),
                           no_birth_date = is.na(born), born_after_interview = born >= interview))
  screened <- screen(faults, listed)
  kept <- screened$kept
  women <- data.frame(interview = as.integer(interview[kept]), born = as.integer(born[kept]))
  women$age <- (women$interview - women$born) %/% 12L
  c(screened, list(women = women))
}

# The records with no fault. Each of the others is counted under its first.
screen <- function(faults, sound) {
  set_aside <- numeric()
  for (reason in names(faults)) {
    faulty <- which(faults[[reason]] & sound)
    if (length(faulty) > 0) set_aside[reason] <- length(faulty)
    sound[faulty] <- FALSE
  }
  list(kept = which(sound), set_aside = set_aside)
}

# Rows that repeat an earlier woman, id and all.
repeated_women <- function(columns, id) {
  if (length(id) == 0) return(FALSE)
  codes <- combinations(cells_of(columns[id]))
  suspects <- which(codes %in% codes[duplicated(codes)] & Reduce(`&`, lapply(columns[id], is_filled)))
  again <- duplicated(combinations(lapply(cells_of(columns), `[`, suspects)))
  replace(logical(length(codes)), suspects, again)
}

# The optional dates, blanked where they are impossible, and who is married. One that no woman has is left out.
read_unions <- function(columns, survey, women) {
  read <- list(women = list(), set_aside = numeric())
  for (what in c("marriage", "cohabitation", "first_conception")) {
    names <- date_columns(survey[[paste0(what, "_date")]])
    dates <- if (length(names) > 0) read_dates(columns[names])
    if (all(is.na(dates))) next
    faults <- setNames(list(dates < women$born, dates > women$interview), paste0(what, c("_before_birth", "_after_interview")))
    screened <- screen(faults, !is.na(dates))
    read$women[[what]] <- replace(rep(NA_real_, length(dates)), screened$kept, dates[screened$kept])
    read$set_aside <- c(read$set_aside, screened$set_aside)
  }
  married <- survey$currently_married
  if (!is.null(married)) read$women$married <- read_married(columns[[married$column]], married)
  read
}
