"""Coordinate reference systems and projections."""
