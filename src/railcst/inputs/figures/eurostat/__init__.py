"""Eurostat's downloads: their layouts, and the datasets that hold figures."""
