"""xlsx, xls and ods files.

calamine reads the values. It does not say which rows are hidden, which text is struck out, or
whether a formula was ever calculated, so xlsx.py, xls.py and ods.py first survey each sheet.
"""
