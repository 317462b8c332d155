"""Files that the library writes: rasters, saved models and CSV text."""
