"""The entry point of the command `lagrange-mwis`, and of `python -m lagrange_mwis`."""

import signal
import sys


def main() -> None:
    """Run the command. SIGTERM counts as Ctrl-C, from before the slow imports."""
    try:
        from lagrange_mwis.driver.interrupts import break_off

        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, break_off)
        from lagrange_mwis.cli import main as command

        command.main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
