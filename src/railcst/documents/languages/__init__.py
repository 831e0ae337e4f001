"""This package holds the catalogues, and each language's way with numbers and names."""
