# Prints the gstat figures that chapter 21 quotes: Rscript tests/course/references/21_space_and_time.R
# Needs the Debian packages r-cran-gstat and r-cran-spacetime. The data are invented: three stations
# on three days. The targets are a new site on the third day, and the first station on the fourth.
suppressMessages({library(sp); library(spacetime); library(gstat)})
days <- as.POSIXct("1987-06-01", tz = "UTC") + 86400 * 0:3
stations <- SpatialPoints(cbind(c(0, 100, 0), c(0, 0, 200)))
data <- STFDF(stations, days[1:3], data.frame(z = c(40, 48, 55, 62, 60, 51, 75, 66, 58)))
targets <- STF(SpatialPoints(cbind(c(50, 0), c(50, 0))), days[3:4])
space <- function(sill) vgm(0.9 * sill, "Exp", 500, 0.1 * sill)
models <- list(
  separable = vgmST("separable", space = space(1), time = vgm(1, "Exp", 1), sill = 340),
  metric = vgmST("metric", joint = space(340), stAni = 400),
  productSum = vgmST("productSum", space = space(40), time = vgm(50, "Exp", 1), k = 250 / (40 * 50))
)
for (name in names(models)) {
  model <- models[[name]]
  attr(model, "temporal unit") <- "days"
  k <- krigeST(z ~ 1, data, targets, model, computeVar = TRUE, progress = FALSE)@data[c(1, 4), ]
  cat(name, sprintf("%.5f", c(k$var1.pred, k$var1.var)), "\n")
}
