# The shares and means that an office declares in its study file.

recompute_indicators <- function(data, settings) {
  bind_rows(Map(function(name, value) {
    women <- data.frame(woman = seq_along(value), value)
    is_share <- is_stated(settings$indicators[[name]]$share)
    measure <- if (is_share) list(share = share_of(~value)) else list(mean = mean_of(~value, "plain"))
    indicator_rows(data, settings, tabulated(women, ~ !is.na(value), measure), "women", total = name)
  }, names(data$indicators), data$indicators))
}
