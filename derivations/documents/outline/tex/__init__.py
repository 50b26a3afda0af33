"""LaTeX: tokens that carry their line, the macros that rewrite them, and the reader of what is left."""
