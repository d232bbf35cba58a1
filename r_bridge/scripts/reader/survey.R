# A study's data, from the user's file and settings alone.

# `settings$choices` are those that the report prints: what reading settled where the user's settings were silent.
read_study <- function(settings) {
  source <- open_source(settings$survey$file, settings, settings$survey$sheet, role = "women")
  data <- if (!is.null(settings$choices$reading)) read_table(source, settings, settings$choices$reading)
  data <- data %||% read_survey(source, recognise(source, settings), settings)
  data$all_groupings <- data[["all_groupings"]] %||% all_groupings(data$groupings, data[["characteristics"]])
  c(data, list(r_function = source$r_function, cache = new.env()))
}

read_survey <- function(source, layout, settings) {
  survey <- layout$survey
  births_source <- NULL
  if (!is.null(survey$births$file) || !is.null(survey$births$sheet)) {
    births_source <- open_source(survey$births$file %||% source$path, settings, survey$births$sheet, role = "births")
  }
  slots <- if (is.null(births_source)) birth_slots(source, survey$births)
  by <- as.character(settings$choices$by %||% settings$by %||% layout$by)
  characteristics <- as.character(settings$choices$characteristics %||% settings$characteristics)
  own_dates <- c("interview_date", "birth_date", "marriage_date", "cohabitation_date", "first_conception_date")
  dates <- c(unlist(lapply(survey[own_dates], date_columns)), unlist(lapply(slots, `[[`, "date")))
  wanted <- unname(c(
    dates, unlist(lapply(slots, `[[`, "sex")), survey$id, survey$weight, survey$stratum, survey$cluster,
    survey$population, unlist(layout$strata), layout$clusters, layout$survey_code, layout$children_ever_born,
    survey$currently_married$column, survey$all_women_factor, unlist(survey$all_women_factor_by),
    grouping_columns(source, c(by, characteristics), settings), question_columns(source, layout, settings),
    Filter(function(name) has_column(source, name), condition_columns(list(settings$where, settings$fecundability$where)))
  ))
  in_file <- share_date_order(source$read(wanted[nzchar(wanted)], layout$missing), dates)
  screened <- screen_women(in_file, layout)
  kept <- screened$kept
  columns <- if (length(kept) == length(in_file[[1]]$cells)) in_file else lapply(in_file, keep_rows, kept)

  women <- screened$women
  births <- if (!is.null(births_source)) {
    births_apart(births_source, layout, in_file[survey$id], kept)
  } else if (length(slots) > 0) {
    births_beside(columns, slots, survey$births$female)
  }
  if (!is.null(births)) births <- possible_births(births, women)
  design <- read_design(columns, layout, nrow(women))
  unions <- read_unions(columns, survey, women)
  women <- list2DF(c(women, design$women, unions$women))
  factors <- read_factors(columns, survey)
  data <- list(
    kind = "survey", women = women, births = births$kept, set_aside = c(screened$set_aside, births$set_aside, unions$set_aside),
    strata = design$strata, cluster_stratum = design$cluster_stratum,
    factors = factors, ever_married = length(factors) > 0,
    calendar_offset = calendar_offset(survey$calendar, women$interview, columns[[date_columns(survey$interview_date)[1]]],
                                      if (!is.null(layout$survey_code)) columns[[layout$survey_code]]),
    history_months = settings$choices$history_months, first_births_known = settings$choices$first_births_known %||% TRUE,
    groupings = read_groupings(columns, by, settings),
    characteristics = read_groupings(columns, characteristics, settings)[-1],
    columns = columns, slots = slots, births_source = births_source
  )
  data <- read_questions(data, layout, settings)
  # The birth histories' columns are most of the file, and have been read.
  spent <- setdiff(unlist(slots), condition_columns(list(settings$where, settings$fecundability$where)))
  data$columns <- data$columns[setdiff(names(data$columns), spent)]
  data$births_source <- NULL
  if (is_stated(settings$where)) survey_within(data, which(meets(data, settings$where))) else data
}

# The survey of these women alone. Every cluster stays in the design.
survey_within <- function(data, rows) {
  cut <- function(values) {
    if (is.data.frame(values)) rows_of(values, rows) else if (is.list(values)) lapply(values, cut) else values[rows]
  }
  for (name in intersect(c("women", "factors", "questions", "complete_dates"), names(data))) data[[name]] <- cut(data[[name]])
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
