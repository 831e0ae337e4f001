"""From users' files to checked figures, in three steps.

cells/        bytes to cells
records/      cells to records
figures/      records to figures; beside it accidents/ and reference.py, for the other two tables

The other modules here hold what all steps share.
"""
