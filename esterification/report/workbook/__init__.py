"""Blocks and scenarios drawn in Excel."""
