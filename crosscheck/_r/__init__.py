"""Finding R, starting it and calling it."""
