"""Plain notation: from text to formulas, and back."""
