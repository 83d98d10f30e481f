"""Users' code, loaded and hashed in one way, and wrapped as methods or populations."""
