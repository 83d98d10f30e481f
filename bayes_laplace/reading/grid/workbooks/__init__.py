"""The grid of a workbook's sheet, measured before it is loaded."""
