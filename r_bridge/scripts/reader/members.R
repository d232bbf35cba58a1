# The household members who slept in the house: data.frame(weight, cluster, female, age).
# `cluster` is that of the women's design, and NA where no woman was interviewed.

sex_is_female <- function(column) matches(column, list(2, "female"))

HOUSEHOLDS <- list(
  list(weight = "hv005", age = "hv105", female = list(columns = "hv104", read = function(x) sex_is_female(x[[1]])),
       present = list(columns = "hv103", read = function(x) matches(x[[1]], list(1, "yes"))),
       columns = c(v000 = "hv000", v001 = "hv001", v021 = "hv021", v022 = "hv022", v023 = "hv023", v024 = "hv024",
                   v025 = "hv025", v101 = "hv024", v102 = "hv025")),
  list(weight = "hhweight", age = "hl6", female = list(columns = "hl4", read = function(x) sex_is_female(x[[1]])),
       columns = c(hh1 = "hh1", wm1 = "hh1", hh6 = "hh6", hh7 = "hh7", psu = "psu", stratum = "stratum"))
)

read_members <- function(data, layout, settings) {
  given <- settings$survey$members
  if (is.null(given$file)) return(NULL)
  source <- open_source(given$file, settings, given$sheet, role = "other")
  known <- Find(function(household) has_column(source, household$age), HOUSEHOLDS)
  condition <- function(name) {
    text <- given[[name]]
    if (is.null(text)) known[[name]] else if (is_stated(text)) {
      list(columns = condition_columns(text), read = function(columns) stated_values(text, columns, list()) %in% 1)
    }
  }
  female <- condition("female")
  present <- condition("present")
  weight <- Filter(nzchar, given$weight %||% known$weight)
  age <- given$age %||% known$age

  design <- design_columns(data$columns, layout)
  theirs <- c(setNames(as.character(given$columns), name_key(as.character(names(given$columns)))), known$columns,
              setNames(as.character(unlist(design)), name_key(as.character(unlist(design)))))
  theirs <- setNames(theirs[name_key(names(data$columns))], names(data$columns))
  theirs <- theirs[!is.na(theirs) & has_column(source, theirs)]
  columns <- source$read(c(weight, age, female$columns, present$columns, theirs))
  if (!is.null(present)) columns <- lapply(columns, keep_rows, which(present$read(columns[present$columns])))
  members <- data.frame(female = female$read(columns[female$columns]), age = count_in(columns[[age]], 98))
  members$weight <- if (length(weight) == 0) 1 else as_numbers(columns[[weight]]) / if (tolower(weight) == "hv005") 1e6 else 1

  like_women <- function(names, codes) {
    if (all(names %in% names(theirs))) codes[first_woman_like(data$columns[names], columns[theirs[names]])]
  }
  linked <- isTRUE(design$cluster %in% names(theirs))
  members$cluster <- if (linked) like_women(intersect(unlist(design), names(theirs)), data$women$cluster) else NA_integer_
  groupings <- all_groupings(data$groupings, data[["characteristics"]])[-1]
  codes <- lapply(groupings, function(grouping) {
    like_women(vapply(grouping$parts, function(name) settings$groups[[name]]$column %||% name, ""), grouping$codes)
  })
  structure(members, codes = setNames(codes, vapply(groupings, `[[`, "", "by")))
}

design_columns <- function(columns, layout) {
  pooled_by <- telling_apart(columns, layout$survey)
  cluster <- if (length(layout$clusters) > 0) choose_cluster(columns[layout$clusters], pooled_by) else layout$survey$cluster
  if (!is_named(cluster)) cluster <- NULL
  strata <- if (length(layout$strata) > 0) choose_strata(columns, layout$strata, cluster, pooled_by) else layout$survey$stratum
  list(cluster = cluster, strata = as.character(c(pooled_by, strata)))
}

# For each member, the first woman who has the same codes or labels in these columns.
first_woman_like <- function(women, members) {
  keys <- combinations(Map(function(ours, theirs) {
    ours <- kinds(ours)
    theirs <- categories(theirs)
    find <- function(values) (match(comparable(values), comparable(c(plain(ours$values), ours$names))) - 1) %% length(ours$names) + 1
    same <- ifelse(is.na(find(theirs$values)), find(theirs$names), find(theirs$values))
    c(ours$codes, replace(same, is.na(same), 0)[theirs$codes])
  }, women, members))
  count <- seq_along(women[[1]]$cells)
  match(keys[-count], keys[count])
}

# Each member's place among a grouping's names (NA for none), or NULL if the members' file cannot tell.
member_codes <- function(data, grouping) {
  if (is.null(data[["members"]])) return(NULL)
  if (grouping$by == "") rep(1L, nrow(data$members)) else attr(data$members, "codes")[[grouping$by]]
}
