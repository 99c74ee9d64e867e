"""The kernel language: its `statements`, its `values` in the `store`, and how both are written."""
