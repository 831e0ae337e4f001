"""The desk is the front end in the browser. It has no rule of its own, and the folder is its state.

Its addresses are private, and may change with any release.
"""
