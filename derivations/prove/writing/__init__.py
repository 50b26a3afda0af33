"""Proofs, and the words in which their steps are told."""
