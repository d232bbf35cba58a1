# The shares and means that an office declares in its study file.

recompute_indicators <- function(data, settings) {
  bind_rows(Map(function(name, own) {
    missing <- c(as.list(settings$survey$missing), as.list(own$missing))
    is_share <- is_stated(own$share)
    women <- data.frame(woman = seq_len(nrow(data$women)),
                        value = stated_values(if (is_share) own$share else own$mean, data$columns, missing))
    women$counts <- if (is_stated(own$among)) stated_values(own$among, data$columns, missing) == 1 else TRUE
    measure <- if (is_share) list(share = share_of(~value)) else list(mean = mean_of(~value, "plain"))
    indicator_rows(data, settings, tabulated(women, ~counts, measure), "women", total = name)
  }, names(settings$indicators), settings$indicators))
}
