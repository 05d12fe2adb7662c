"""Drawing, from plain numbers."""
