"""The grid of a workbook's sheet, measured before it is loaded.

sheets.py          the sheet that is wanted, read by calamine
extent.py          what that would take up, and the limits on it
extent_xml.py      the cells of xlsx and ods, for extent.py; extent_xls.py and extent_xlsb.py
compound_file.py   the container of an xls workbook
"""
