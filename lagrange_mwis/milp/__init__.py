"""The methods that solve linear programs."""
