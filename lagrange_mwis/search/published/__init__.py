"""The searches of chapter III of Warren's dissertation (2007), on one driver.

Start at `rules.py`, which says how they differ, and then read `driver.py`.
"""
