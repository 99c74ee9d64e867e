"""Seeing how a program runs: traces, the page, scopes, and the rules themselves."""
