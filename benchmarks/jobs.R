# The jobs of jobs.py, done by gstat: Rscript jobs.R FOLDER KIND N M NEIGHBOURS
suppressMessages({library(sp); library(gstat)})
args <- commandArgs(trailingOnly = TRUE)
n <- as.integer(args[3]); m <- as.integer(args[4]); near <- as.integer(args[5])
input <- file(file.path(args[1], "input.bin"), "rb")
take <- function(count) readBin(input, "double", count)
data <- data.frame(x = take(n), y = take(n), z = take(n))
targets <- data.frame(x = take(m), y = take(m))
settings <- take(5)  # nugget, partial sill, scale, seconds, correlation
edges <- take(100)
close(input)

work <- if (args[2] == "variogram") {
  function() variogram(z ~ 1, ~x + y, data, boundaries = edges)$gamma
} else if (args[2] == "cokriging") function() {
  model <- function(b) vgm(b * settings[2], "Exp", settings[3], nugget = b * settings[1])
  first <- seq_len(n / 2)
  g <- gstat(NULL, "a", z ~ 1, ~x + y, data[first, ], model = model(1))
  g <- gstat(g, "b", z ~ 1, ~x + y, data[-first, ], model = model(1))
  k <- predict(gstat(g, c("a", "b"), model = model(settings[5])), targets, debug.level = 0)
  c(k$a.pred, k$a.var)
} else function() {
  model <- vgm(settings[2], "Exp", settings[3], nugget = settings[1])
  k <- krige(z ~ 1, ~x + y, data, targets, model, nmax = if (near) near else Inf, debug.level = 0)
  c(k$var1.pred, k$var1.var)
}
times <- c()
while (sum(times) < settings[4]) times <- c(times, system.time(answer <- work())[["elapsed"]])
writeBin(c(min(times), answer), file.path(args[1], "answer.bin"))
