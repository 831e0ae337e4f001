"""This package reads an author's Word file."""
