"""One plate from a case file: its results and how far to trust them."""
