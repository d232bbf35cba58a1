# Which children are girls and which women are married, from codes or from labels in their place.

# In English, French, Spanish and Portuguese.
GIRL_WORDS <- "f|female|woman|women|girl|daughter|f[\u00e9e]minin[eo]?|femenino|fille|femme|mujer|mulher|ni\u00f1a|menina"
BOY_WORDS <- "m|male|man|men|boy|son|masculin[eo]?|gar\u00e7on|homme|hombre|homem|var\u00f3n|ni\u00f1o|menino"
MARRIED_WORDS <- paste0("(currently|now) (married|in (a )?union|living).*|married|living (together|with).*|",
                        "in (a )?union|cohabiting|(actuellement|actualmente|atualmente) .*(mari|uni|casad).*")

# The categories of several columns that share their codes, with the columns one after another.
shared_categories <- function(columns) {
  each <- lapply(columns, categories)
  values <- unlist(lapply(each, function(found) plain(found$values)))
  names <- unlist(lapply(each, `[[`, "names"))
  distinct <- as.character(unique(values))
  # Often only the first of a set of columns carries the labels.
  labelled <- rev(which(names != values))
  label <- names[labelled][match(distinct, values[labelled])]
  list(codes = unlist(lapply(each, function(found) match(plain(found$values), distinct)[found$codes]), use.names = FALSE),
       values = distinct, names = ifelse(is.na(label), distinct, label),
       in_words = any(vapply(each, function(found) is.character(found$values) && length(found$values) > 0, TRUE)))
}

# A label may start with its printed code.
is_worded <- function(found, words) grepl(sprintf("^(\\W*\\d+\\W+)?(%s)$", words), comparable(found$names), perl = TRUE)

# The categories that meet a setting. Labels prevail over a layout's codes, and stand in for codes that the file lacks.
meeting <- function(found, condition, words) {
  listed <- is_listed(found, condition$values)
  worded <- is_worded(found, words)
  codes_for_words <- found$in_words && !any(vapply(condition$values, is.character, TRUE)) && !any(listed)
  if (any(worded) && (isTRUE(condition$assumed) || codes_for_words)) worded | (listed & found$names == found$values) else listed
}

read_sexes <- function(columns, female, dated) {
  if (is.null(female)) return(list(female = logical(length(dated)), sex_known = logical(length(dated))))
  found <- shared_categories(columns)
  # Beside H for hombre or homem, M stands for mujer or mulher.
  by_initials <- all(c("m", "h") %in% comparable(found$names)) && !any(is_worded(found, GIRL_WORDS))
  girl_words <- if (by_initials) "m" else GIRL_WORDS
  girls <- meeting(found, female, girl_words) | is_worded(found, girl_words)
  boys <- is_worded(found, if (by_initials) "h" else BOY_WORDS)
  others <- !girls & !is_listed(found, columns[[1]]$missing)
  if (isTRUE(female$assumed)) {
    boys <- boys | (others & is_listed(found, 1))
  } else if (any(others) && !any(boys)) {
    # No setting names the boys' code, but among dated births it is far commoner than any other.
    boys[which.max(ifelse(others, tabulate(found$codes[dated], length(others)), -1))] <- TRUE
  }
  list(female = found$codes %in% which(girls), sex_known = found$codes %in% which(girls | boys))
}

read_married <- function(column, married) {
  found <- shared_categories(list(column))
  if (length(found$values) > 0) found$codes %in% which(meeting(found, married, MARRIED_WORDS))
}
