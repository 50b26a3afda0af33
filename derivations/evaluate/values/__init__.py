"""The value of a term as an exact number or a ball, once its symbols and functions are known."""
