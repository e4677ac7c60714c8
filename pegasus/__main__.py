"""Where the `pegasus` script and `python -m pegasus` begin."""

import _signal as signal  # type: ignore[import-not-found]  # `signal` is too slow to import here
import os


def main() -> None:
    """Run the command. While it loads or exits, Ctrl-C ends it at once, with no traceback."""
    usual = signal.getsignal(signal.SIGINT)
    # An import may swallow a KeyboardInterrupt, or turn it into another error.
    at_once = usual if usual == signal.SIG_IGN else lambda *_: os._exit(130)
    signal.signal(signal.SIGINT, at_once)
    if os.name == "posix":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # tools/run holds it back
    from pegasus.cli.app import run

    try:
        try:
            signal.signal(signal.SIGINT, usual)
            run()
        finally:
            signal.signal(signal.SIGINT, at_once)
    except KeyboardInterrupt:
        os._exit(130)


if __name__ == "__main__":
    main()
