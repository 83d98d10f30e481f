"""Rules of integration and root finding that several distributions use."""
