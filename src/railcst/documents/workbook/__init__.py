"""calculation.xlsx: the method a second time, in live spreadsheet formulas."""
