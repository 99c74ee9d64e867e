"""Running one program in several voices, and saying where they differ."""
