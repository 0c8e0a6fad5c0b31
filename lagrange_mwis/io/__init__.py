"""Reading and writing graphs and solutions.

Start at `files.py`. `formats/` has a file for each format, and `tables/` reads delimited text.
"""
