import subprocess
import sys

SIGNALS_AT_EVERY_MOMENT = """
import signal
from fagoc_timetable.stop_signals import StopRequest

for delay in range(1, 2000):
    with StopRequest(signal.SIGALRM) as stop:
        signal.setitimer(signal.ITIMER_REAL, delay / 10_000_000 + 0.000_001)
        while not stop.wait(0):
            pass
print(signal.getsignal(signal.SIGALRM).name)
"""


def test_a_signal_is_obeyed_whenever_it_comes():
    """With a `threading.Event` in its place, this hangs within a few signals."""
    command = [sys.executable, "-c", SIGNALS_AT_EVERY_MOMENT]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert done.stdout == "SIG_DFL\n"
