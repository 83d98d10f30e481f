"""A fit's draws as ArviZ keeps them, and what they predict reading by reading."""
