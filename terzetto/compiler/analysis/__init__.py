"""What is known before a program runs. `terms` records it, `resolver` and `flow` find it."""
