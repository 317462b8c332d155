"""The checks of the practicals."""
