"""The command as a process of its own, for tests of pipes and signals."""

import os
import signal
import subprocess
import sys


def started(*arguments, command=(sys.executable, "-m", "pegasus"), environment=None, **options):
    """Start `pegasus` with three pipes. Other options go to Popen."""

    def hear_ctrl_c():  # which a shell's background jobs are born deaf to
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen(
        [*command, *arguments],
        preexec_fn=hear_ctrl_c if os.name == "posix" else None,
        env=os.environ | (environment or {}),
        **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | options,
    )
