"""Bytes to cells: whatever the format of a file, it becomes sheets of rows."""
