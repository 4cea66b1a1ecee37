"""From bytes to text, tables and numbers as people write them, and back to files."""
