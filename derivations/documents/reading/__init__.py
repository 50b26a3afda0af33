"""From the LaTeX of a chain to terms, in the notation of real books."""
