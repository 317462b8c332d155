# Prints the gstat figures that chapter 22 quotes:
#   Rscript tests/course/references/22_thresholds_and_decisions.R
# Needs the Debian package r-cran-gstat. Indicators are kriged raw, with no order relation mended.
suppressMessages({library(sp); library(gstat)})
data(walker)
target <- SpatialPoints(cbind(X = 245, Y = 240))
thresholds <- c(100, 200, 300, 500, 700)
nuggets <- c(0.12, 0.11, 0.26, 0.61, 0.91)
ranges <- c(47, 40, 40, 42, 39)
for (k in seq_along(thresholds)) {
  walker$below <- as.numeric(walker$V <= thresholds[k])
  model <- vgm(1 - nuggets[k], "Sph", ranges[k], nuggets[k])
  raw <- krige(below ~ 1, walker, target, model, debug.level = 0)$var1.pred
  cat(thresholds[k], sprintf("%.7f", raw), "\n")
}
