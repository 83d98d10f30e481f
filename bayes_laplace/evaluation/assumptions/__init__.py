"""Whether the readings bear out what the methods assume, and the warnings if not."""
