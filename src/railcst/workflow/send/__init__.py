"""This package works out who is owed a message, composes it and delivers it."""
