"""Reading, stage 1: from a file of any format to a table of cells."""
