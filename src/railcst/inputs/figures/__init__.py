"""Records to figures, with one reader for each publisher's layout."""
