"""Proofreading a paper or a book as it is. The stages are `outline`, `statements`, `reading` and `support`."""
