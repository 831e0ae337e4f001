"""This package turns a filled page into a PDF that meets PDF/A-3a and PDF/UA-1."""
