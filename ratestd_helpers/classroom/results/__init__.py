"""The term's results, as a workbook for an exam board."""
