# The language of `where` and of an office's own indicators. The user's text is never evaluated as R code.
# R's NA under &, | and ! behaves as SQL's null does.

TOKENS <- c(
  number = "(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][-+]?[0-9]+)?", label = "'(?:[^']|'')*'", quoted = '"(?:[^"]|"")*"',
  column = "`[^`]+`", sign = "<=|>=|<>|[=!^~]=|&&?|[|][|]?|[-+*/()<>=,!]", word = "[^-+*/()<>=,!^~&|'\"`\\h\\v]+"
)
SIGNS <- c("<>" = "!=", "^=" = "!=", "~=" = "!=", ne = "!=", "==" = "=", eq = "=", lt = "<", le = "<=", gt = ">",
           ge = ">=", "&" = "and", "&&" = "and", "|" = "or", "||" = "or", "!" = "not", missing = "null",
           setNames(nm = c("and", "or", "not", "in", "between", "is", "null")))
# How tightly each operator holds what stands on its left.
BINDING <- c(or = 1, and = 2, setNames(rep(4, 10), c("=", "!=", "<", "<=", ">", ">=", "is", "not", "in", "between")),
             "+" = 5, "-" = 5, "*" = 6, "/" = 6)

is_stated <- function(text) length(text) == 1 && nzchar(trimmed(text))

# The columns that these conditions or amounts read.
condition_columns <- function(texts) {
  named <- function(node) c(node[["column"]], unlist(lapply(node[["parts"]], named)))
  unique(unlist(lapply(Filter(is_stated, as.list(texts)), function(text) named(parse_expression(text)))))
}

# TRUE, FALSE or NA for each record of `data$columns`.
truths <- function(data, text) rep_len(evaluated(parse_expression(text), data$columns), length(data$columns[[1]]$cells))

# No condition is met by all.
meets <- function(data, text) if (is_stated(text)) truths(data, text) %in% TRUE else rep(TRUE, length(data$columns[[1]]$cells))

amounts <- function(data, text) as.numeric(truths(data, text))

split_tokens <- function(text) {
  found <- gregexpr(paste0("(", TOKENS, ")", collapse = "|"), text, perl = TRUE)[[1]]
  kind <- names(TOKENS)[max.col(attr(found, "capture.length") > 0, "first")]
  text <- regmatches(text, list(found))[[1]]
  is_sign <- kind == "sign" | (kind == "word" & tolower(text) %in% names(SIGNS))
  sign <- ifelse(is_sign, ifelse(tolower(text) %in% names(SIGNS), SIGNS[tolower(text)], text), "")
  for (at in which(kind %in% c("label", "quoted", "column"))) {
    quote <- substr(text[at], 1, 1)
    text[at] <- gsub(strrep(quote, 2), quote, substr(text[at], 2, nchar(text[at]) - 1), fixed = TRUE)
  }
  list(kind = c(kind, "end"), text = c(text, ""), sign = c(sign, ""))
}

# A tree of list(column), list(constant) and list(operator, parts).
parse_expression <- function(text) {
  tokens <- split_tokens(text)
  at <- 1
  node <- function(operator, ...) list(operator = operator, parts = list(...))
  take <- function(sign) {
    found <- tokens$sign[at] == sign
    at <<- at + found
    found
  }
  need <- function(sign) if (!take(sign)) stop("R cannot read the condition ", text)
  operand <- function(quotes_hold_label) {
    if (take("not")) return(node("not", expression(2)))
    if (take("-")) {
      value <- operand(FALSE)
      return(if (is.numeric(value[["constant"]])) list(constant = -value$constant) else node("-", list(constant = 0), value))
    }
    if (take("(")) {
      inner <- expression(0)
      need(")")
      return(inner)
    }
    at <<- at + 1
    own <- tokens$text[at - 1]
    switch(tokens$kind[at - 1], number = list(constant = as.numeric(own)), label = list(constant = own),
           quoted = if (quotes_hold_label) list(constant = own) else list(column = own),
           word = , column = list(column = own), stop("R cannot read the condition ", text))
  }
  test <- function(sign, left) {
    if (sign == "not") {
      at <<- at + 1
      return(node("not", test(tokens$sign[at - 1], left)))
    }
    if (sign == "is") {
      negated <- take("not")
      need("null")
      return(if (negated) node("not", node("null", left)) else node("null", left))
    }
    if (sign == "in") {
      need("(")
      choices <- list(operand(TRUE))
      while (take(",")) choices <- c(choices, list(operand(TRUE)))
      need(")")
      return(list(operator = "in", parts = c(list(left), choices)))
    }
    right <- expression(4, quotes_hold_label = TRUE)
    if (sign != "between") return(if (sign == "!=") node("not", node("=", left, right)) else node(sign, left, right))
    need("and")
    node("and", node(">=", left, right), node("<=", left, expression(4, quotes_hold_label = TRUE)))
  }
  expression <- function(above, quotes_hold_label = FALSE) {
    left <- operand(quotes_hold_label)
    while (isTRUE(BINDING[sign <- tokens$sign[at]] > above)) {
      at <<- at + 1
      if (sign %in% c("and", "or") && identical(left[["operator"]], sign)) {
        left$parts <- c(left$parts, list(expression(BINDING[[sign]])))
      } else {
        left <- if (BINDING[[sign]] == 4) test(sign, left) else node(sign, left, expression(BINDING[[sign]]))
      }
    }
    left
  }
  tree <- expression(0)
  if (tokens$kind[at] != "end") stop("R cannot read the condition ", text)
  tree
}

evaluated <- function(node, columns) {
  column_of <- function(node) if (!is.null(node[["column"]])) columns[[node$column]]
  if (is.null(node[["operator"]])) return(node[["constant"]] %||% as_numbers(column_of(node)))
  value <- function(node) evaluated(node, columns)
  parts <- node$parts
  left <- parts[[1]]
  right <- if (length(parts) > 1) parts[[2]]
  one_of <- function(subject, choices) {
    choices <- lapply(choices, `[[`, "constant")
    if (!is.null(column_of(subject))) return(holds_one_of(column_of(subject), choices))
    values <- value(subject)
    ifelse(is.na(values), NA, values %in% unlist(choices))
  }
  # A label beside a column stands for its code.
  ranked_by <- function(one, other) if (is.character(one[["constant"]])) code_of(column_of(other), one$constant) else value(one)
  switch(node$operator,
    and = Reduce(`&`, lapply(parts, value)), or = Reduce(`|`, lapply(parts, value)), not = !value(left),
    null = if (is.null(column_of(left))) is.na(value(left)) else !is_filled(column_of(left)),
    "in" = one_of(left, parts[-1]),
    "=" = if (!is.null(right[["constant"]])) one_of(left, list(right)) else if (!is.null(left[["constant"]])) {
      one_of(right, list(left))
    } else {
      same_labels(column_of(left), column_of(right)) %||% (value(left) == value(right))
    },
    "/" = {
      divisor <- value(right)
      value(left) / replace(divisor, which(divisor == 0), NA)
    },
    "+" = value(left) + value(right), "-" = value(left) - value(right), "*" = value(left) * value(right),
    list("<" = `<`, "<=" = `<=`, ">" = `>`, ">=" = `>=`)[[node$operator]](ranked_by(left, right), ranked_by(right, left))
  )
}

# A number is a code. A text is a label or, if no label reads so, a code.
holds_one_of <- function(column, choices) {
  found <- categories(column)
  codes <- comparable(found$values)
  labels <- comparable(found$names)
  chosen <- lapply(choices, function(choice) {
    key <- comparable(choice)
    is_code <- is.numeric(choice) && any(grepl("^-?[0-9]", codes))
    if (is_code || !key %in% labels) codes == key else labels == key
  })
  Reduce(`|`, chosen)[found$codes]
}

code_of <- function(column, label) {
  found <- categories(column)
  known <- c(column$labels, setNames(found$names, plain(found$values)))
  as.numeric(names(known)[match(comparable(label), comparable(known))])
}

# Two columns are compared by their labels if either holds text. Otherwise NULL.
same_labels <- function(first, second) {
  if (is.null(first) || is.null(second)) return(NULL)
  found <- lapply(list(first, second), categories)
  if (!any(vapply(found, function(each) is.character(each$values), TRUE))) return(NULL)
  Reduce(`==`, lapply(found, function(each) comparable(each$names)[each$codes]))
}
