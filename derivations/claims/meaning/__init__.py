"""The second stage: from the formulas to hypotheses and goals. Both legs take their meaning from here."""
