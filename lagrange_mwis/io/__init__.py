"""Reading and writing graphs and solutions.

Start at `files.py`, which has `read` and `write`. `reading.py` outlines a read: a file's
bytes become numbered lines in `text.py`, and go to the module of `formats/` that `detection.py`
chooses. `tables/` reads delimited text, and `solutions.py` reads stored solutions.
"""
