"""What a module says: its scopes, its live variables and its recursive functions."""
