"""One reader for each format, and the outline that they all give."""
