# Writes gstat_reference.json beside this file: Rscript tests/multivariate/gstat_reference.R
# Needs the Debian packages r-cran-gstat and r-cran-jsonlite. Cadmium is known at the 259 sites of
# the Jura's prediction set, nickel and zinc at all 359.
suppressMessages({library(sp); library(gstat); library(jsonlite)})
here <- dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE)))
data(jura)
everywhere <- rbind(jura.pred, jura.val)
# Off the survey's lattice, so that no two data tie for the last place in a neighbourhood.
off <- expand.grid(Xloc = c(1.2137, 2.5419, 3.9073), Yloc = c(1.3311, 2.7177, 4.1093))
B0 <- matrix(c(0.45, 0.6, 4, 0.6, 9, 12, 4, 12, 150), 3)
B1 <- matrix(c(0.35, 3, 11, 3, 65, 130, 11, 130, 700), 3)
metals <- c("Cd", "Ni", "Zn")

model <- function(sets, means = NULL, anis = c(0, 1), ...) {
  g <- NULL
  term <- function(i, j) vgm(B1[i, j], "Sph", 1.2, B0[i, j], anis = anis)
  for (i in 1:3) g <- gstat(g, metals[i], as.formula(paste(metals[i], "~ 1")), ~Xloc + Yloc,
                            sets[[i]], model = term(i, i), beta = means[i], ...)
  for (i in 1:2) for (j in (i + 1):3) g <- gstat(g, metals[c(i, j)], model = term(i, j))
  g
}
go <- function(g, at) {
  k <- predict(g, at, debug.level = 0)
  list(Cd = list(k$Cd.pred, k$Cd.var), Zn = list(k$Zn.pred, k$Zn.var))
}
usual <- list(jura.pred, everywhere, everywhere)
apart <- list(jura.pred, jura.val[1:50, ], jura.val[51:100, ])
few <- list(jura.pred[1:40, ], jura.pred[1:40, ], jura.pred[1:40, ])
both <- rbind(off, jura.val[1:9, c("Xloc", "Yloc")])
loo <- function(all) {
  k <- gstat.cv(model(few), remove.all = all, verbose = FALSE, debug.level = 0)
  list(k$Cd.pred, k$Cd.var)
}
g <- NULL
for (m in c("Cd", "Zn")) g <- gstat(g, m, as.formula(paste(m, "~ 1")), ~Xloc + Yloc, jura.pred)
edges <- c(0, 0.1013 + 0.2 * 0:8)
v <- variogram(g, boundaries = edges)
fit <- fit.lmc(v, g, vgm(1, "Sph", 1.2, 1))
write_json(list(
  targets = as.matrix(both), B0 = B0, B1 = B1, edges = edges,
  ordinary = go(model(usual), both), simple = go(model(usual, c(1.3, 20, 75)), both),
  anisotropic = go(model(usual, anis = c(45, 0.5)), both), apart = go(model(apart), both),
  moving = go(model(usual, nmax = 12), off), datum = loo(FALSE), whole_site = loo(TRUE),
  variograms = lapply(split(v, v$id), function(part) list(part$dist, part$gamma)),
  sills = lapply(fit$model[c("Cd", "Cd.Zn", "Zn")], function(m) m$psill)
), file.path(here, "gstat_reference.json"), digits = 12)
