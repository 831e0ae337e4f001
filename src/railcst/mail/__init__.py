"""Messages, their delivery, and the record of what went to whom."""
