"""The steps that make the built-in database."""
