"""The import helpers. Each public name is exposed by the `portent` package itself."""
