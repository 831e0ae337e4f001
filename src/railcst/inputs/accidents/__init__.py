"""Records to the single accidents of point 3.2.3."""
