"""Drawing, from plain numbers. matplotlib is imported here alone, and only when needed."""
