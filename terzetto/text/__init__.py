"""Text on its way in and out: files, input, and errors as a user reads them."""
