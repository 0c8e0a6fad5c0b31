"""Reading and writing graphs and solutions.

Start at `files.py`, which has `read` and `write`. `reading.py` outlines a read: a file's
bytes become numbered lines in `text.py`, and go to the module of `formats/` that `detection.py`
chooses. For a table that does not name its format, `layouts.py` decides. `tables/` reads delimited
text, and `solutions.py` reads stored solutions.
"""
