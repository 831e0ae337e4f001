"""From users' files to checked figures, in three steps.

cells/        bytes to cells
records/      cells to records
figures/      records to figures; beside it accidents/ and reference.py, for the other two tables

The other modules here hold what all steps share: the file and its limits, the sheet that passes
from step to step, the spelling of headers, and the log of faults and notes.
"""
