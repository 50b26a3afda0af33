"""What follows from hypotheses without a search: solved equations, normal forms, signs and paths."""
