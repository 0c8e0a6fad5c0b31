"""Files that a release wrote, and the script that wrote them.

`run.state` is version 1 of the state file: a search on `examples/random.clq`, stopped early.
"""
