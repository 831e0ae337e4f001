"""This package reads and writes files so that nothing is lost or half written."""
