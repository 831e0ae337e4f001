"""This package selects, groups and places what the templates show."""
