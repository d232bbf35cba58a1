# The standard columns of DHS, MICS and IPUMS-DHS files. Each setting has its choices, best first.

year_month <- function(year, month) list(year = year, month = month)

in_any_calendar <- function(name, suffix = "") as.list(paste0(name, c("", "_et", "_np", "_af"), suffix))

UNKNOWN_DATES <- list(9996, 9997, 9998, 9999, "not consummated", "marriage not consummated", "inconsistent",
                      "don't know", "don\u2019t know", "dk", "missing", "niu", "niu (not in universe)")

PROGRAMMES <- list(
  list(
    name = "DHS",
    columns = list(
      interview_date = list("v008", year_month("v007", "v006")), birth_date = list("v011", year_month("v010", "v009")),
      id = list("caseid", c("v001", "v002", "v003")), weight = "v005",
      marriage_date = list("v509", year_month("v508", "v507")), currently_married = "v502", all_women_factor = "awfactt",
      pooled_by = "v000"
    ),
    births_beside = list(date = list("b3_??", year_month("b2_??", "b1_??")), female = "b4_??"),
    births_apart = list(date = list("b3", year_month("b2", "b1")), female = "b4"), birth_line = "bidx",
    strata = list("v022", "v023", c("v024", "v025"), c("v101", "v102")), clusters = c("v021", "v001"),
    factors = c(v025 = "awfactu", v102 = "awfactu", v024 = "awfactr", v101 = "awfactr", v106 = "awfacte",
                v149 = "awfacte", v190 = "awfactw"),
    country_code = "v000", date_flags = c(born = "v014", marriage = "v510"), birth_date_flag = "b10"
  ),
  list(
    name = "MICS",
    columns = list(
      interview_date = c("wdoi", "cmcdoiw", "wm6c"), birth_date = c("wdob", "wm8c"),
      id = Map(c, list(c("hh1", "hh2"), c("wm1", "wm2")), rep(c("ln", "wm3", "wm4"), each = 2)),
      weight = "wmweight", marriage_date = "wdom", currently_married = "mstatus"
    ),
    births_beside = list(), births_apart = list(date = c("bh4c", "ccdob"), female = "bh3"), birth_line = "bhln",
    strata = list("stratum", "strata", c("hh7", "hh6")), clusters = c("psu", "hh1", "wm1"), birth_date_flag = "bh4f"
  ),
  list(
    name = "IPUMS-DHS",
    columns = list(
      interview_date = in_any_calendar("intdatecmc"), birth_date = in_any_calendar("dobcmc"), id = c("idhspid", "caseid"),
      weight = "perweight", marriage_date = in_any_calendar("mar1stcmc"), currently_married = "currmarr",
      all_women_factor = "awfactt", pooled_by = "sample"
    ),
    births_beside = list(date = in_any_calendar("kiddobcmc", "_??"), female = "kidsex_??"),
    births_apart = list(date = in_any_calendar("kiddobcmc"), female = "kidsex"), birth_line = "bidx",
    strata = list("idhsstrata", "strata", "domain", c("geo_??????", "urban"), c("geo_??????_????", "urban")),
    clusters = c("idhspsu", "psu", "clusterno"),
    factors = c(urban = "awfactu", "geo_??????" = "awfactr", educlvl = "awfacte", wealthq = "awfactw")
  )
)

# list(programme, survey, ...): `survey` is the user's settings, completed from the programme that the file follows.
# `strata` and `clusters` are choices that the data must settle.
recognise <- function(source, settings) {
  survey <- settings$survey
  given <- function(name) name %in% settings$given
  programme <- Find(function(each) follows(source, each, survey), PROGRAMMES)
  layout <- list(programme = programme, survey = survey, missing = as.list(survey$missing), given = settings$given)
  if (is.null(programme)) return(layout)
  defaults <- default_columns(source, programme$columns)
  for (name in names(defaults)) if (!given(name)) survey[[name]] <- defaults[[name]]
  for (by in names(programme$factors)) {
    own <- only_column(source, by)
    if (!is.null(own) && has_column(source, programme$factors[[by]]) &&
        !name_key(own) %in% name_key(names(settings$survey$all_women_factor_by))) {
      survey$all_women_factor_by[[own]] <- programme$factors[[by]]
    }
  }
  if (is.null(survey$births$file) && is.null(survey$births$sheet)) {
    if (programme$name == "MICS" && is.null(survey$births$date)) survey$births["file"] <- list(mics_births(source$path))
    beside <- programme$births_beside
    # A pregnancy history numbers its columns apart from the birth history.
    if (programme$name == "DHS" && any(grepl("^p[23]_", name_key(head(date_columns(survey$births$date), 1))))) beside$female <- "p4_??"
    survey$births <- with_default_births(survey$births, source, beside)
  }
  strata <- lapply(programme$strata, function(choice) lapply(choice, only_column, source = source))
  layout$survey <- survey
  layout$missing <- c(layout$missing, UNKNOWN_DATES)
  c(layout, list(
    strata = if (!given("stratum")) lapply(Filter(function(choice) all(lengths(choice) == 1), strata), unlist),
    # A population marks a sample of women, which has no clusters to look for.
    clusters = if (!given("cluster") && !is_named(survey$population)) programme$clusters[has_column(source, programme$clusters)],
    country_code = only_column(source, programme$country_code),
    date_flags = programme$date_flags[has_column(source, programme$date_flags)]
  ))
}

is_named <- function(column) any(nzchar(column))

with_default_births <- function(births, source, choices) {
  defaults <- default_columns(source, choices)
  for (name in names(defaults)) births[[name]] <- births[[name]] %||% defaults[[name]]
  births
}

# The World Fertility Survey uses DHS's names for other things, and a study of it says so.
follows <- function(source, programme, survey) {
  found <- default_columns(source, programme$columns)
  if (is.null(found$interview_date) || is.null(found$birth_date)) return(FALSE)
  is_usual_interview <- function(date) is.character(date) && identical(name_key(date), found$interview_date)
  is.null(survey$interview_date) || is_usual_interview(survey$interview_date) ||
    (!is.null(found$weight) && !is_usual_interview(survey$birth_date))
}

default_columns <- function(source, choices) {
  present <- function(name) {
    if (grepl("?", name, fixed = TRUE)) length(numbered_columns(source, name)) > 0 else has_column(source, name)
  }
  found <- lapply(choices, Find, f = function(choice) all(vapply(choice, present, TRUE)))
  found <- Filter(Negate(is.null), found)
  # All three programmes use these codes. The file's own labels prevail over them.
  codes <- c(currently_married = 1, female = 2)
  for (name in intersect(names(found), names(codes))) {
    found[[name]] <- list(column = found[[name]], values = codes[[name]], assumed = TRUE)
  }
  found
}

# The column of this name, or the only one that fits this pattern.
only_column <- function(source, pattern) {
  if (is.null(pattern)) return(NULL)
  if (!grepl("?", pattern, fixed = TRUE)) return(if (has_column(source, pattern)) pattern)
  found <- numbered_columns(source, pattern)
  if (length(found) == 1) unname(found)
}

# MICS ships bh.sav beside wm.sav, in a folder or a zip.
mics_births <- function(women) {
  if (!file_test("-f", women)) return(NULL)
  if (ending(women) == "zip") {
    return(if (any(grepl(USUAL_NAMES[["births"]], stem(zip_members(women)), ignore.case = TRUE))) women)
  }
  beside <- setdiff(list.files(dirname(women)), basename(women))
  found <- beside[tolower(beside) == sub("wm", "bh", tolower(basename(women)), fixed = TRUE)]
  if (length(found) > 0) file.path(dirname(women), found[1])
}
