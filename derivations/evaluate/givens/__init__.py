"""Points that satisfy the givens: which symbols to draw, and how the rest and the functions follow."""
