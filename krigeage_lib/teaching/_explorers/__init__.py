"""Figures that are drawn again whenever one of their controls moves."""
