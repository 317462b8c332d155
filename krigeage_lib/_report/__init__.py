"""From a file of measurements to a reproducible appendix."""

from .entry import report, rerun_report
from .result import Report

__all__ = ["Report", "report", "rerun_report"]
