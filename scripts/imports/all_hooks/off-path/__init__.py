"""A package that only its path reaches."""
