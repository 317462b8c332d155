"""Stage 2: the study in numbers, with no word of prose and no picture."""
