"""The `skerry` command."""

import os
import signal
import sys
import threading

from . import _native


def _stop_with_parent() -> None:
    """`skerry.run` holds the input open, so that no experiment outlives a notebook's kernel."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> int:
    if os.environ.pop("_SKERRY_ATTACHED", None):
        threading.Thread(target=_stop_with_parent, daemon=True).start()
    # Python would only note the signal, and not get to act on it before the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.executable, _native.__file__, ["skerry", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
