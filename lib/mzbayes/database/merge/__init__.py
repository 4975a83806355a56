"""Several sources as one database."""
