"""The interactive report: one HTML file that works offline."""

from esterification.report.page.reports import comparison_page, optimization_page, study_page

__all__ = ["comparison_page", "optimization_page", "study_page"]
