"""Column generation for a caller's own problem: the restricted `Master`, and the `Pricer`."""
