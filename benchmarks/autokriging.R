# The R half of autokriging.py, which runs it:
#   Rscript autokriging.R export FOLDER   writes data sets from R's packages as FOLDER/NAME.csv
#   Rscript autokriging.R krige FILE      adds gstat's predictions to a file of splits
suppressMessages({library(sp); library(gstat)})
args <- commandArgs(trailingOnly = TRUE)

export <- function(folder) {
  save <- function(name, coords, z) {
    d <- na.omit(data.frame(x = coords[, 1], y = coords[, 2], z = as.numeric(z)))
    d <- d[!duplicated(d[c("x", "y")]), ]
    write.csv(d, file.path(folder, paste0(name, ".csv")), row.names = FALSE)
  }
  kilometres <- function(lon, lat) cbind(lon * cos(mean(lat) * pi / 180), lat) * 111.2

  data(list = c("jura", "walker", "coalash", "sic2004", "oxford"), package = "gstat")
  data(list = c("COmonthlyMet", "NorthAmericanRainfall"), package = "fields")
  soil <- rbind(prediction.dat, validation.dat)
  for (metal in c("Co", "Cr", "Cu", "Ni", "Pb", "Zn")) {
    save(paste0("jura_", metal), soil[c("Xloc", "Yloc")], soil[[metal]])
  }
  save("coalash", coalash[c("x", "y")], coalash$coalash)
  dose <- rbind(sic.val, sic.test)
  save("sic2004_dose", dose[c("x", "y")] / 1000, dose$dayx)
  save("oxford_pH", oxford[c("XCOORD", "YCOORD")], oxford$PH1)
  colorado <- kilometres(CO.loc$lon, CO.loc$lat)
  save("colorado_tmax", colorado, CO.tmax.MAM.climate)
  save("colorado_rain", colorado, CO.ppt.MAM.climate)
  save("america_rain", NorthAmericanRainfall$x.s, NorthAmericanRainfall$precip)
  save("topo", MASS::topo[c("x", "y")], MASS::topo$z)

  data(list = c("pcb", "fulmar", "DE_RB_2005"), package = "gstat")
  save("porosity", MASS::npr1[c("x", "y")], MASS::npr1$por)
  save("wheat", nlme::Wheat2[c("longitude", "latitude")], nlme::Wheat2$yield)
  survey <- pcb[pcb$year == 1991, ]
  save("pcb_log", survey[c("x", "y")] / 1000, log(survey$PCB138))
  birds <- fulmar[fulmar$year == 1999, ]
  save("sea_depth", birds[c("x", "y")] / 1000, birds$depth)
  save("state_frost", kilometres(state.center$x, state.center$y), state.x77[, "Frost"])
  data(meuse, package = "sp")
  save("meuse_cadmium", meuse[c("x", "y")] / 1000, meuse$cadmium)
  save("meuse_organic", meuse[c("x", "y")] / 1000, meuse$om)
  save("walker_U", coordinates(walker), walker$U)
  save("sic2004_release", dose[c("x", "y")] / 1000, dose$joker)
  save("oxford_Mg", oxford[c("XCOORD", "YCOORD")], oxford$MG1)
  save("permeability", MASS::npr1[c("x", "y")], MASS::npr1$perm)
  save("pcb", survey[c("x", "y")] / 1000, survey$PCB138)
  save("fulmar", birds[c("x", "y")] / 1000, birds$fulmar)
  save("quake_depth", kilometres(quakes$long, quakes$lat), quakes$depth)
  yearly <- tapply(DE_RB_2005@data$PM10, DE_RB_2005@index[, 1], mean)
  save("germany_PM10", coordinates(DE_RB_2005@sp) / 1000, yearly)
}

# Every default left alone: lag classes, starting values, weights, and all the data at each target.
default_fit <- function(known, hidden) {
  coordinates(known) <- ~ x + y
  coordinates(hidden) <- ~ x + y
  model <- fit.variogram(variogram(z ~ 1, known), vgm(c("Sph", "Exp", "Mat")))
  as.matrix(krige(z ~ 1, known, hidden, model, debug.level = 0)@data)
}

add_predictions <- function(file) {
  d <- read.csv(file)
  d$estimate <- d$variance <- NA
  for (split in unique(d$split)) {
    hidden <- d$split == split & d$hidden == 1
    d[hidden, c("estimate", "variance")] <- tryCatch(
      suppressWarnings(default_fit(d[d$split == split & !hidden, ], d[hidden, ])),
      error = function(e) NA
    )
  }
  write.csv(d, file, row.names = FALSE)
}

if (args[1] == "export") export(args[2]) else add_predictions(args[2])
