"""From trees back to text, within the user's file."""
