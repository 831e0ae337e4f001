"""Each module here holds the pages below one entry of the desk's menu."""
