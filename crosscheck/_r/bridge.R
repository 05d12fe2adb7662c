# The R half of bridge.py. With formulas.R, this is all the R code that crosscheck runs of its own:
# data, options and the names of functions arrive as objects, and nothing is ever parsed.

# A call that is made only once `run` has its handlers in place.
pending <- function(name, file, arguments, labels) {
  names(arguments) <- labels
  structure(list(name = name, file = file, arguments = arguments), class = "crosscheck_pending")
}

# numpy marks a missing value with NaN, and R with NA.
numbers <- function(values, shape) {
  values[is.nan(values)] <- NA_real_
  if (length(shape) > 1) dim(values) <- shape
  values
}

# Our own scripts are read once, and see nothing of the user's workspace.
kept_scripts <- new.env()
keep_script <- function(file) sys.source(file, envir = kept_scripts[[file]] <- new.env(parent = baseenv()))

find_function <- function(name, file) {
  if (!is.null(file) && !is.null(kept_scripts[[file]])) return(kept_scripts[[file]][[name]])
  if (length(name) == 2) return(getExportedValue(name[1], name[2]))
  home <- globalenv()
  if (!is.null(file)) sys.source(file, envir = home <- new.env(parent = home))
  get(name, envir = home, mode = "function")
}

evaluate <- function(item) {
  if (!inherits(item, "crosscheck_pending")) return(item)
  do.call(find_function(item$name, item$file), lapply(item$arguments, evaluate))
}

# Every number in a result, named by its path: theta_sl.BB2018, or theta_sl.20.BB2018 in a matrix.
flatten <- function(value) {
  if (is.list(value)) return(unlist(lapply(unclass(value), flatten)))
  if (!is.numeric(value) && !is.logical(value)) return(NULL)
  labels <- names(value)
  if (is.matrix(value)) {
    side <- function(i) if (is.null(dimnames(value)[[i]])) seq_len(dim(value)[i]) else dimnames(value)[[i]]
    labels <- outer(side(1), side(2), paste, sep = ".")
  }
  # as.double keeps an integer or logical NA missing. In C it is the number -2147483648.
  stats::setNames(as.double(value), labels)
}

with_seed <- function(seed, work) {
  if (is.null(seed)) return(work)
  saved <- globalenv()$.Random.seed
  on.exit(
    if (is.null(saved)) rm(".Random.seed", envir = globalenv())
    else assign(".Random.seed", saved, envir = globalenv())
  )
  set.seed(seed, kind = "Mersenne-Twister")
  work
}

# Returns the names, the numbers, which of them are NA, the error and the warnings. What the call
# prints is discarded, because standard output may be carrying JSON.
run <- function(call, keep, seed) {
  found <- NULL
  failure <- cautions <- character()
  utils::capture.output(invisible(tryCatch(
    withCallingHandlers(
      {
        value <- with_seed(seed, evaluate(call))
        if (length(keep)) value <- unclass(value)[keep]
        found <- flatten(value)
      },
      warning = function(caught) {
        cautions <<- union(cautions, conditionMessage(caught))
        invokeRestart("muffleWarning")
      },
      message = function(caught) invokeRestart("muffleMessage")
    ),
    error = function(caught) failure <<- conditionMessage(caught)
  )))
  values <- as.double(found)
  is_na <- as.double(is.na(values) & !is.nan(values))
  list(as.character(names(found)), values, is_na, enc2utf8(failure), enc2utf8(cautions))
}

# Each of the two below returns a text that it was asked for, then the error if there was one.
attempt <- function(work) {
  tryCatch(
    list(suppressWarnings(suppressMessages(work)), character()),
    error = function(caught) list(character(), enc2utf8(conditionMessage(caught)))
  )
}

version_of <- function(package) {
  attempt(if (nzchar(system.file(package = package))) unname(getNamespaceVersion(package)) else "")
}

parameters_of <- function(name, file) {
  attempt({
    utils::capture.output(found <- find_function(name, file))
    as.character(names(formals(found)))
  })
}
