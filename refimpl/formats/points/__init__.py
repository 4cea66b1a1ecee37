"""Given points: JSON, sheets of names and chances, and matrices."""
