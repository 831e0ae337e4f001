"""The year's tasks. Only here do the stages meet."""
