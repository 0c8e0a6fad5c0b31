"""`python -m lagrange_mwis` is the command `lagrange-mwis`."""

from lagrange_mwis.cli.main import main

main()
