"""From users' files to checked figures."""
