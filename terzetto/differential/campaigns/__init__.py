"""Campaigns: many generated programs, where they run, and what they find."""
