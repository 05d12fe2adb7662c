"""The door: whatever the caller passes becomes a checked `Series` here, or is refused."""
