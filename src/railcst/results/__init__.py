"""An assessment as data: results files, tables, and what differs between two."""
