# Writes the files in this folder: Rscript make.R
flow <- c(1.5, NA, 3, 4.25, 2)
date <- as.Date("2020-01-01") + 0:4
gauge <- data.frame(date, site = factor("Ross"), flow)
saveRDS(flow, "vector.rds")
saveRDS(gauge[5:1, ], "frame.rds", compress = "bzip2")
saveRDS(ts(flow, start = c(2020, 1), frequency = 12), "ts.rds", ascii = TRUE)
saveRDS(structure(flow, index = date, class = "zoo"), "zoo.rds", compress = FALSE)
seconds <- structure(as.numeric(date) * 86400, tzone = "UTC", tclass = "Date")
xts <- structure(cbind(flow), index = seconds, class = c("xts", "zoo"))
saveRDS(xts, "xts.rds")
time <- as.POSIXct("2021-10-31", tz = "Europe/Paris") + 3600 * 0:4
saveRDS(data.frame(time, flow), "times.rds")
double <- function(x) 2 * x
save(gauge, double, file = "one.rda", compress = "xz")
counts <- cbind(a = c(1L, NA, 3L), b = c(9L, 4L, 6L))
save(gauge, counts, file = "two.rda")
thousand <- data.frame(a = (1:500)^2 %% 101, b = (1:500)^2 %% 103)
saveRDS(thousand, "thousand.rds", compress = "xz")
saveRDS(thousand, "thousand_as_text.rds", ascii = TRUE, compress = "xz")
saveRDS(1:2e9, "sequence.rds")
