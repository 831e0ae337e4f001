"""This package turns an assessment into drafts, or into the year's next signed revision."""
