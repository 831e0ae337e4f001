"""This package does the year's tasks, and only here do the stages meet.

It returns values and knows nothing of a terminal or a browser.
"""
