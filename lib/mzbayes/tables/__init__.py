"""The tables that pass between stages: their columns, and how to read their rows."""
