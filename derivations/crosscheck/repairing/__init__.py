"""The last stage: small edits of a refuted statement, screened by numbers."""
