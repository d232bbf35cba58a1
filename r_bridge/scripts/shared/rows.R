# Rows in the shape of results.csv, with their flags.

WHOLE <- list(by = "", name = "Total")
STATISTICS <- c("estimate", "se", "lower", "upper", "n")

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

# Every argument but `group` is recycled. For a grouping or its domains, values are groups x terms matrices:
# a value for each group may be given as a vector, and `measure`, `term`, `method` and `scenario` go by column.
# `slack` is an absolute allowance for Monte Carlo error: one for all statistics, or a list that names them.
rows <- function(group, measure, term, method, estimate, se = NA, limits = NULL, n = NA, flags = "",
                 scenario = "", r_function = group[["r_function"]], slack = 0, keep = TRUE) {
  count <- length(estimate)
  if (count == 0) return(NULL)
  names <- group[["names"]] %||% group[["name"]]
  by_column <- function(text) rep(as.character(text), each = length(names))
  if (!is.list(slack)) slack <- setNames(rep(list(slack), 4), STATISTICS[1:4])
  numbers <- c(list(estimate = estimate, se = se, lower = limits[["lower"]] %||% NA,
                    upper = limits[["upper"]] %||% NA, n = n),
               setNames(lapply(STATISTICS[1:4], function(each) slack[[each]] %||% 0),
                        paste0("slack_", STATISTICS[1:4])))
  columns <- c(list(by = group[["by"]], group = names, scenario = by_column(scenario),
                    measure = by_column(measure), term = by_column(term), method = by_column(method),
                    flags = as.character(flags), r_function = by_column(r_function %||% ""), failed = ""),
               lapply(numbers, as.numeric))
  misfit <- names(columns)[lengths(columns) == 0 | count %% pmax(lengths(columns), 1) != 0]
  if (length(misfit) > 0) stop(sprintf("rows of %s: %s does not fit %d estimates", measure[1], misfit[1], count))
  kept <- which(rep_len(keep, count))
  list2DF(lapply(columns, function(column) rep_len(column, count)[kept]))
}

# Marks rows that R could not compute, as opposed to rows that should not exist. "*" stands for any.
failed_rows <- function(group, reason, measure = "*", method = "*", scenario = "*", term = "*") {
  count <- max(lengths(list(measure, method, scenario, term))) * length(group[["names"]] %||% group[["name"]])
  marked <- rows(group, measure, term, method, rep(NA, count), scenario = scenario, r_function = "")
  marked$failed <- reason
  marked
}

# Joins tables of rows, given one by one or in lists.
bind_rows <- function(...) {
  tables <- function(x) if (is.data.frame(x)) list(x) else if (is.list(x)) do.call(c, lapply(x, tables))
  parts <- tables(list(...))
  if (length(parts) == 0) return(rows(WHOLE, "", "", "", NA, keep = FALSE))
  columns <- setNames(nm = names(parts[[1]]))
  list2DF(lapply(columns, function(name) unlist(lapply(parts, .subset2, name), use.names = FALSE)))
}

# The rows that `fun` gives for each group. An error costs that group's checks alone.
each_group <- function(data, fun, groupings = data$groupings) {
  groups <- do.call(c, lapply(groupings, groups_of))
  bind_rows(lapply(own_part(data, groups), function(group) {
    tryCatch(fun(group), error = function(error) failed_rows(group, conditionMessage(error)))
  }))
}

# The rows that `fun` gives for each grouping's domains. `all` adds the characteristics and their crossings.
each_grouping <- function(data, fun, all = FALSE) {
  groupings <- if (all) data$all_groupings else data$groupings
  bind_rows(lapply(own_part(data, groupings), function(grouping) fun(domains_of(data, grouping))))
}

groups_of <- function(grouping) {
  members <- split(seq_along(grouping$codes), as_factor(grouping$codes, length(grouping$names)))
  lapply(seq_along(members), function(at) {
    list(by = grouping$by, name = grouping$names[at], rows = members[[at]], grouping = grouping)
  })
}

own_part <- function(data, items) {
  part <- data[["part"]] %||% c(1, 1)
  items[(seq_along(items) - 1) %% part[2] == part[1] - 1]
}

# factor() would turn every code into text first.
as_factor <- function(codes, count) structure(as.integer(codes), levels = as.character(seq_len(count)), class = "factor")

# Flags are texts, with ";" between several. Each of these keeps the shape of its argument.
flags <- function(...) {
  Reduce(function(a, b) {
    joined <- paste0(a, c("", ";")[1 + (nzchar(a) & nzchar(b))], b)
    dim(joined) <- if (length(a) == length(b)) dim(a) %||% dim(b) else dim(if (length(a) > length(b)) a else b)
    joined
  }, Filter(length, list(...)), "")
}

flag_if <- function(condition, flag) structure(c("", flag)[1 + (condition %in% TRUE)], dim = dim(condition))

size_flag <- function(n, limits) flags(flag_if(n < limits[1], "too-few-cases"),
                                       flag_if(n >= limits[1] & n < limits[2], "few-cases"))

# A total takes the gravest size flag among its parts (groups x parts). A part of NA does not count.
total_size_flag <- function(n, limits) {
  size_flag(apply(rbind(n), 1, function(parts) min(parts, Inf, na.rm = TRUE)), limits)
}

cluster_flag <- function(clusters, settings) flag_if(clusters > 0 & clusters < settings$limits$clusters, "few-clusters")
