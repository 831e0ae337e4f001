"""This package reads the author's own words, and sets them as HTML."""
