"""The known functions, one entry each. Everything else learns of them from `catalogue`."""
