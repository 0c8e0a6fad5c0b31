"""The Dantzig-Wolfe decomposition of chapter II of Warren's dissertation (2007)."""
