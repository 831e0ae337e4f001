"""This package works out who is owed a message, composes it, and sees it off.

`planning.plan_mailing` gives a `Mailing` of letters, figures or reminders, and writes nothing.
`files.write_messages`, `files.record_by_hand` and `delivering.deliver` act on any of them.
"""
