"""The versions of a report saved as JSON. The scenario inside it has a version of its own."""

from optimizer.migration import StoredFormat

REPORT_FORMAT = StoredFormat()
"""New keys and columns need no new version. One that is renamed, moved or dropped does."""
