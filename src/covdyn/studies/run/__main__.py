"""Snakemake's command line, with no traceback for a Ctrl-C while it starts.

`covdyn replicate` holds that signal back until this module can catch it.
"""

import gc
import signal
import sys

if __name__ == "__main__":
    try:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        gc.set_threshold(20_000)  # collections are a fifth of the time that imports take
        from snakemake.cli import main

        main()
    except KeyboardInterrupt:
        print("covdyn: interrupted", file=sys.stderr)
        sys.exit(130)
