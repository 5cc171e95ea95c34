"""Scenarios as the sheets of a workbook. `report.scenario_sheets` writes what is read here."""
