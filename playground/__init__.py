"""The page with an editor, which runs the package in the browser. See `docs/playground.md`."""
