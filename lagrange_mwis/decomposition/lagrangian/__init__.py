"""The Lagrangian decomposition by representatives, of Campêlo and Corrêa."""
