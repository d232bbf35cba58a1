# What Python calls: R reads a study's data once, and then recomputes one analysis at a time from them.

held <- new.env()

# Returns what R counted. With `copy`, the data are also saved there for a second R.
hold_study <- function(settings, copy = NULL) {
  asking({
    rm(list = ls(held), envir = held)
    held$data <- tryCatch(read_study(settings), error = function(error) {
      # R may have misread a file that it could open, so it starts again from the raw columns.
      if (!is.null(told$trouble)) stop(error)
      told$trouble <- conditionMessage(error)
      read_study(settings)
    })
    held$settings <- settings
    if (!is.null(copy)) saveRDS(as.list(held), copy, compress = FALSE)
    data_counts(held$data)
  })
}

# Loading its packages is all that a second R can do while the first one reads.
warm_up <- function() data.frame()

hold_copy <- function(copy) {
  list2env(readRDS(copy), held)
  data.frame()
}

# `part` is c(k, n): this call takes the kth of every n groups.
recompute <- function(script, fun, arguments = list(), part = c(1, 1)) {
  data <- held$data
  # R's heap would otherwise stay as large as the hungriest step so far has made it.
  if (NROW(data[["women"]]) > 1e5) for (round in 1:2) gc()
  data$part <- part
  asking(bind_rows(do.call(load_script(script)[[fun]], c(alist(data, held$settings), arguments))))
}

recompute_all <- function(requests) bind_rows(lapply(requests, function(request) do.call(recompute, request)))

data_counts <- function(data) {
  counts <- NULL
  if (data$kind == "survey") {
    counts <- c(women = nrow(data$women), births = nrow(data$births), clusters = length(data$cluster_stratum),
                strata = nrow(data$strata))
  }
  bind_rows(rows(WHOLE, names(counts), "", "count", counts, r_function = data$r_function))
}
