"""This package sets up an office's folder: its settings, its figures, or the demo."""
