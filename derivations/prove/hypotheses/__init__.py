"""What is assumed: facts, laws along the running variable, and the conditions for a term to be regular."""
