"""Python objects to the same records that files give."""
