"""Study files, their claims, and their planning into cells."""
