# Prints the gstat figures that chapter 18 quotes: Rscript tests/course/references/18_cokriging.R
# Needs the Debian package r-cran-gstat. Cadmium is known at 259 sites and zinc at all 359.
suppressMessages({library(sp); library(gstat)})
data(jura)
term <- function(b) vgm(b[3], "Sph", 1.3, add.to = vgm(b[2], "Sph", 0.2, b[1]))
g <- gstat(NULL, "Cd", log(Cd) ~ 1, ~Xloc + Yloc, jura.pred, model = term(c(0.067, 0.292, 0.151)))
g <- gstat(g, "Zn", log(Zn) ~ 1, ~Xloc + Yloc, rbind(jura.pred, jura.val),
           model = term(c(0.012, 0.061, 0.097)))
g <- gstat(g, c("Cd", "Zn"), model = term(c(0.013, 0.093, 0.100)))
print(round(predict(g, jura.val[1:3, ], debug.level = 0)[c("Cd.pred", "Cd.var")], 7), digits = 8)
