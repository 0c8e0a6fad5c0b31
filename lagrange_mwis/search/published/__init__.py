"""The searches of chapter III of Warren's dissertation (2007), on one driver."""
