"""The public functions. Each checks its arguments once, then calls down."""
