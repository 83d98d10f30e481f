"""Results, as their JSON holds them, to text, tables and figures. Nothing is computed here."""
