"""Results as workbooks, tables and pages."""
