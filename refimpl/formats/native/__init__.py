"""Our own JSON: instances and certificates."""
