"""From text to a `tree` for each section. Loops become procedures on the way."""
