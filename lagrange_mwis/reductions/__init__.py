"""Presolve: rules that shrink a graph and keep its optimum, and the way back."""
