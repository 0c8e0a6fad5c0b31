"""The command line: thin shells over the public API.

`main.py` lists the commands, and each `*_command.py` defines one.
"""
