# The estimators as pmlei's manual defines them, written out plainly. pmlei's numbers are held to
# these wherever exdex fails or differs. The arguments have exdex's names.

critical_value <- function(level) stats::qnorm((1 + level) / 2)

root_of <- function(f, from, to) stats::uniroot(f, c(from, to), tol = 1e-15)$root

clipped <- function(theta, constrain) if (constrain) pmin(pmax(theta, 0), 1) else theta

wald_limits <- function(centre, se, level, method) {
  reach <- c(-1, 1) * critical_value(level) * se
  if (method == "normal") centre + reach else if (centre > 0) centre * exp(reach / centre) else c(NA, NA)
}

# Blocks ------------------------------------------------------------------------------------------

window_maxima <- function(x, b, starts) {
  Reduce(function(found, lag) pmax(found, x[starts + lag]), seq_len(b - 1), x[starts])
}

# The raw estimates from b (1 - F) and from -b log F, with F taken at each maximum.
raw_estimates <- function(x, b, step, leave_out) {
  maxima <- window_maxima(x, b, seq(1, length(x) - b + 1, by = step))
  count <- findInterval(maxima, sort(x))
  m <- length(x) - b * leave_out
  f <- (count - b * leave_out) / m
  means <- c(z = mean(b * (1 - f)), y = mean(-b * log(replace(f, f == 0, 1 / (m + length(f))))))
  c(1 / abs(means), zero_f = any(f == 0) && length(x) * (b / length(x)) != b)
}

# The variances of both kinds, for k whole blocks.
disjoint_variances <- function(x, b) {
  k <- length(x) / b
  maxima <- window_maxima(x, b, seq(1, by = b, length.out = k))
  f <- findInterval(maxima, sort(x)) / length(x)
  below <- findInterval(x, sort(maxima), left.open = TRUE)
  z_terms <- b * (1 - f) + colSums(matrix(below, b)) / k
  # Row i and column j: how many values of block j are at most the i-th smallest maximum.
  before <- seq_len(k) - 1
  within <- cumsum(tabulate(below + 1 + k * rep(before, each = b), k^2))
  within <- matrix(within - b * rep(before, each = k), k)
  f_without <- (rowSums(within) - within) / (length(x) - b)
  f_without[f_without == 0] <- 1 / (length(x) - b + k)
  y_terms <- -b * log(f) + (k - 1) * b * colMeans(log(f_without))
  c(z = mean((z_terms - 2 * mean(b * (1 - f)))^2), y = mean((y_terms - mean(y_terms))^2))
}

# The exponential log-likelihood, scaled to the standard error and moved to the centre.
exponential_limits <- function(centre, se, raw, level) {
  if (is.na(se) || centre <= 0) return(c(NA, NA))
  drop <- (critical_value(level) * se / raw)^2 / 2
  margin <- function(log_ratio) expm1(log_ratio) - log_ratio - drop
  centre * exp(c(root_of(margin, -drop - 2, 0), root_of(margin, 0, log(2 * drop + 4))))
}

block_formulas <- function(x, b, bias_adjust, varN, which_dj, constrain, level = NULL, method = NULL) {
  k <- length(x) %/% b
  partition <- function(skipped) x[skipped + seq_len(k * b)]
  spare <- length(x) - k * b
  chosen <- if (which_dj == "first") 0 else spare
  variances <- vapply(0:spare, function(skipped) disjoint_variances(partition(skipped), b), c(z = 0, y = 0))
  variances[variances < 1e-20] <- 0

  variant <- function(raws, sigma2, kind, shift, is_sliding) {
    raw <- raws[[kind]]
    for_se <- sigma2[[if (varN) kind else "z"]]
    for_bias <- if (is_sliding && for_se <= 0) 0 else sigma2[[kind]]
    bias <- switch(bias_adjust, BB3 = raw + raw^3 * max(for_bias, 0), BB1 = raw, 0) / k
    centre <- if (is.finite(raw)) raw - bias - shift else Inf
    se <- if (for_se > 0 && is.finite(raw)) raw^2 * sqrt(for_se / k) else NA
    found <- c(raw = raw, centre = centre, se = se)
    if (!is.null(method)) {
      limits <- if (method == "likelihood") exponential_limits(centre, se, raw, level) else wald_limits(centre, se, level, method)
      found[c("lower", "upper")] <- clipped(limits, constrain)
    }
    facts <- c(
      zero_variance = for_se == 0,
      no_bias_term = bias_adjust == "BB3" && for_se > 0 && for_bias < 0,
      zero_f = bias_adjust == "N" && kind == "y" && raws[["zero_f"]]
    )
    c(found, facts[facts])
  }
  variants <- function(raws, sigma2, is_sliding) {
    list(
      N2015 = variant(raws, sigma2, "y", 0, is_sliding),
      BB2018 = variant(raws, sigma2, "z", 0, is_sliding),
      BB2018b = variant(raws, sigma2, "z", 1 / b, is_sliding)
    )
  }
  sliding <- raw_estimates(x, b, 1, bias_adjust == "N")
  list(
    sl = variants(sliding, rowMeans(variances) - (3 - 4 * log(2)) / sliding[c("z", "y")]^2, TRUE),
    dj = variants(raw_estimates(partition(chosen), b, b, bias_adjust == "N"), variances[, chosen + 1], FALSE)
  )
}

# Gaps --------------------------------------------------------------------------------------------

# The times that enter the likelihood. A stretch ends with its column, or at a missing value.
gap_times <- function(x, u, limit, inc_cens) {
  x <- c(rbind(as.matrix(x), NA))
  stretches <- Filter(any, split(x[!is.na(x)] > u, cumsum(is.na(x))[!is.na(x)]))
  if (!length(stretches)) stop("there are no exceedances")
  parts <- lapply(stretches, function(exceeds) {
    at <- which(exceeds)
    ends <- if (inc_cens) c(at[1] - 1, length(exceeds) - at[length(at)])
    time <- c(diff(at), ends[ends > limit])
    cbind(time, power = 1 + (seq_along(time) < length(at)), own_rate = rep(mean(exceeds), length(time)))
  })
  times <- do.call(rbind, parts)
  list(
    time = times[, "time"], power = times[, "power"], own_rate = times[, "own_rate"],
    rate = mean(x > u, na.rm = TRUE), n_ends = 2 * inc_cens * length(stretches)
  )
}

# One time's log-likelihood, then its first three derivatives as R works them out.
with_derivatives <- function(term) Reduce(function(last, i) stats::D(last, "theta"), 1:3, term, accumulate = TRUE)
short_term <- with_derivatives(quote(log(1 - theta * exp(-theta * d))))
long_term <- with_derivatives(quote(power * log(theta) - theta * scaled))

gap_formulas <- function(x, u, limit, is_dgaps, inc_cens, level = NULL, method = NULL, se_type = NULL, constrain = TRUE) {
  times <- gap_times(x, u, limit, inc_cens)
  is_long <- times$time > limit
  excess <- times$time - if (is_dgaps) 0 else limit
  d <- is_dgaps * limit * times$rate
  totals <- list(power = sum(times$power[is_long]), scaled = times$rate * sum(excess[is_long]), d = d)
  total <- function(theta, order = 0) {
    known <- c(totals, list(theta = theta))
    short <- if (any(!is_long)) sum(!is_long) * eval(short_term[[order + 1]], known) else 0 * theta
    short + if (any(is_long)) eval(long_term[[order + 1]], known) else 0
  }

  grid <- c(1e-12, 1:499 / 500, 1 - 1e-12)
  rises <- total(grid, 1) >= 0
  climb <- function(i) root_of(function(theta) total(theta, 1), grid[i], grid[i + 1])
  peaks <- c(if (!rises[1]) 0, vapply(which(diff(rises) < 0), climb, 0), if (rises[length(grid)]) 1)
  theta <- min(peaks[total(peaks) >= max(total(peaks)) - 1e-9])

  se_from <- function(information) if (length(is_long) && is.finite(information) && information > 0) information^-0.5 else NA
  long_chance <- theta * exp(-theta * d)
  expected <- function(n_ends) {
    n_whole <- sum(times$power == 2)
    from_short <- -(1 - long_chance) * eval(short_term[[3]], list(theta = theta, d = d))
    se_from(n_whole * from_short + (2 * n_whole + n_ends) * long_chance / theta^2)
  }
  statistic <- function(rate) {
    known <- list(theta = theta, d = is_dgaps * limit * rate, power = times$power, scaled = rate * excess)
    each <- function(order) ifelse(is_long, eval(long_term[[order + 1]], known), eval(short_term[[order + 1]], known))
    score <- each(1)
    delta <- score^2 + each(2)
    slope <- mean(2 * score * each(2) + each(3))
    found <- length(score) * mean(delta)^2 / mean((delta - score * slope / mean(-each(2)))^2)
    if (theta > 0 && length(score) > 1 && is.finite(found)) found else NA
  }
  found <- c(
    theta = theta, se = se_from(-total(theta, 2)), se_exp = expected(2 * inc_cens),
    se_exp_each = expected(times$n_ends), max_loglik = total(theta),
    imt = statistic(times$own_rate), imt_pooled = statistic(times$rate),
    n_times = length(is_long), n_short = sum(!is_long), n_peaks = length(peaks)
  )
  found[c("p", "p_pooled")] <- stats::pchisq(found[c("imt", "imt_pooled")], 1, lower.tail = FALSE)
  if (is.null(method)) return(found)

  if (method == "likelihood") {
    margin <- function(at) pmax(total(at) - total(theta) + critical_value(level)^2 / 2, -1e6)
    tried <- c(grid, peaks)
    accepted <- range(tried[margin(tried) >= 0])
    limits <- c(
      if (margin(0) >= 0) 0 else root_of(margin, 0, accepted[1]),
      if (margin(1) >= 0) 1 else root_of(margin, accepted[2], 1)
    )
  } else {
    limits <- wald_limits(theta, found[[if (se_type == "expected") "se_exp" else "se"]], level, method)
  }
  c(found, stats::setNames(clipped(limits, constrain), c("lower", "upper")))
}

iwls_formulas <- function(x, u, maxit) {
  if (!any(x > u)) stop("there are no exceedances")
  gaps <- sort(diff(which(x > u)) - 1, decreasing = TRUE)
  m <- length(gaps)
  if (m == 0 || gaps[1] == 0) return(c(theta = as.numeric(m == 0), conv = 0, no_line = 1))
  quantiles <- log((m + 1) / seq_len(m))
  weights <- 1 / rev(cumsum(((m + 1):1)^-2))[seq_len(m)]
  fitted <- m
  met_level <- FALSE
  for (iteration in 2:maxit) {
    used <- seq_len(fitted)
    line <- stats::lm.wfit(cbind(1, quantiles[used]), gaps[used], weights[used])$coefficients
    is_level <- gaps[1] == gaps[fitted]
    met_level <- met_level || is_level
    theta <- if (is_level) 1 else min(exp(line[[1]] / line[[2]]), 1)
    fitted <- floor(theta * m + 1e-9)
    if (fitted == length(used) || fitted < 2) break
  }
  c(theta = theta, conv = fitted != length(used), no_line = met_level || fitted < 2)
}

# Return levels -----------------------------------------------------------------------------------

# The highest local maximum of the generalised Pareto likelihood, along ratio = shape / scale.
pareto_estimate <- function(y) {
  shape_at <- function(ratio) mean(log1p(ratio * y))
  slope <- function(ratio) (1 / ratio - mean(y / (1 + ratio * y)) * (1 + 1 / shape_at(ratio)))
  grid <- expm1(sinh(seq(-3.605, 5, by = 0.01))) / max(y)
  climb <- function(i) stats::uniroot(slope, grid[i + 0:1], tol = 1e-300)$root
  ratios <- vapply(which(diff(vapply(grid, slope, 0) >= 0) < 0), climb, 0)
  shapes <- vapply(ratios, shape_at, 0)
  best <- which.min(log(shapes / ratios) + shapes)
  if (length(best)) list(scale = shapes[best] / ratios[best], shape = shapes[best])
}

tail_formulas <- function(x, threshold, cmax, r, npp = NULL, mper = NULL) {
  at <- which(x > threshold)
  if (!length(at)) stop("there are no exceedances")
  y <- vapply(split(x[at] - threshold, cumsum(c(TRUE, diff(at) > cmax * r))), max, 0)
  found <- c(nhigh = length(y), nat = length(at), pat = length(at) / length(x), extind = length(y) / length(at))
  fit <- pareto_estimate(y)
  if (is.null(fit)) return(c(found, deviance = NA))

  # log(1 + shape * y / scale) / shape. Near a shape of 0 its derivatives cancel, unless it is a series.
  series <- Reduce(function(rest, j) bquote(y / scale * (1 / .(j) - shape * .(rest))), 8:1, 0)
  stretched <- if (abs(fit$shape) * max(y) < 0.01 * fit$scale) series else quote(log1p(shape * y / scale) / shape)
  with_slopes <- function(term, ...) eval(stats::deriv(term, names(fit), hessian = TRUE), c(fit, list(...)))
  terms <- with_slopes(bquote(log(scale) + (1 + shape) * .(stretched)), y = y)
  covariance <- solve(colSums(attr(terms, "hessian")), tol = 0)
  found <- c(found, estimate = unlist(fit), std.err = sqrt(diag(covariance)), deviance = 2 * sum(terms))
  found[["to_end_point"]] <- 1 + fit$shape * max(y) / fit$scale
  if (is.null(mper)) return(found)

  log_r <- log(mper * npp * length(y) / length(x))
  excess <- with_slopes(quote(scale * expm1(shape * log_r) / shape), log_r = log_r)
  gradient <- attr(excess, "gradient")
  c(found, log_r = log_r, estimate.rlevel = threshold + excess, std.err.rlevel = sqrt(gradient %*% covariance %*% t(gradient)))
}
