"""Stage 4: from a table to readings, their uncertainties and their groups."""
