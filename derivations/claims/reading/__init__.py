"""The first stage: from a claim's text to its formulas, with every name resolved."""
