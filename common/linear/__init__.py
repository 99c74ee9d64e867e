"""What keeps environments and stores linear in time. It changes no answer, and no rule names it."""
