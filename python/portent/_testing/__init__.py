"""Finds the test at a line from the source alone, and runs it under pytest or unittest."""
