"""Cells to records: the header, the rows below it, and the number in each cell."""
