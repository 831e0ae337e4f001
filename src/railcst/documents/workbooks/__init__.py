"""This package writes the spreadsheets: the calculation, and the forms for the states."""
