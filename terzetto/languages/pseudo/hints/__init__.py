"""Hints for pseudocode. `syntax` serves the parser, and `running` explains a run's error."""
