"""Stage 1: the user's files, as checked arrays."""
