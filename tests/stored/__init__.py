"""Files that a release wrote, and the script that wrote them."""
