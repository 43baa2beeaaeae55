"""Cells: their names, the table that describes them, and their signs."""
