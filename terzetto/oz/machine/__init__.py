"""The kernel machine: `rules` has one function for each statement, and `machine` the step."""
