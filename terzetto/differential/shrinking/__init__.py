"""Making a disagreement small, and telling one fault from another."""
