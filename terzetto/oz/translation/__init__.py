"""From the tree of a section to a kernel statement. Start with `translator`."""
