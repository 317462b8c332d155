"""Reading, stage 3: from the rows of all the sources to points on a plane."""
