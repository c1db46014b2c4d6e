"""A portfolio as a table, a workbook and a digest."""
