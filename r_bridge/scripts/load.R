# Loads the scripts. The helpers and the reader are loaded once, and each other script in a scope of its own.

script_loader <- function(folder) {
  if (!l10n_info()[["UTF-8"]]) {
    # Letter case and file names outside ASCII need a UTF-8 locale, whatever this system calls it.
    for (name in c("C.UTF-8", "en_US.UTF-8", ".UTF-8")) {
      if (nzchar(suppressWarnings(Sys.setlocale("LC_CTYPE", name)))) break
    }
  }
  run <- function(path, scope) source(path, local = scope, encoding = "UTF-8")
  helpers <- new.env()
  helpers$include <- function(name) invisible(run(file.path(folder, name), parent.frame()))
  for (path in c(file.path(folder, "common.R"),
                 list.files(file.path(folder, c("shared", "reader")), "[.]R$", full.names = TRUE))) {
    run(path, helpers)
  }
  loaded <- new.env()
  helpers$load_script <- function(name) {
    if (is.null(loaded[[name]])) {
      scope <- new.env(parent = helpers)
      run(if (file.exists(file.path(folder, name))) file.path(folder, name) else name, scope)
      loaded[[name]] <- scope
    }
    loaded[[name]]
  }
  helpers$load_script
}
