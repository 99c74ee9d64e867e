"""Test cases: a program, the profile that it keeps to, and what it should do."""
