"""This package verifies the archive, and renews the proof of its age."""
