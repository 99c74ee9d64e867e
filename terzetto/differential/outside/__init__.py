"""Interpreters that are not ours: what each must offer, a Python function, and a command."""
