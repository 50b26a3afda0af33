"""LaTeX: from text through tokens to formulas, and back."""
