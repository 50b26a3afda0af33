"""Terms as sympy expressions, and sympy expressions as terms."""
