"""Testing interpreters against each other."""
