"""This package keeps signed revisions, replies and renewals on disk, and verifies them."""
