"""This package turns files into an assessment, and compares two of them."""
