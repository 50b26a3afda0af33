"""Markdown and its dialects, and the formats that are read as Markdown: notebooks and reStructuredText."""
