"""This package files what the states send back, and works out what they still owe."""
