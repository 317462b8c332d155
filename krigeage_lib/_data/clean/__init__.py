"""Reading, stage 2: from one table of cells to complete rows of numbers."""
