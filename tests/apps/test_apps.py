"""The one line frees what Debian 13's packaged applications leak, and brings no new warning.

Each run has a home folder, a session bus and a network namespace of its own, with no way out.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import support

DRIVER = Path(__file__).with_name("driver.py")
COMPLAINT = re.compile(r"(?:CRITICAL|WARNING|Warning|Error|Exception).*")


def run(command, mode):
    """Returns the driver's counts, and the application's complaints without their numbers."""
    offline = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() != 0 else []),
               "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("XDG_")}
        Path(home, ".local/share").mkdir(parents=True)
        process = subprocess.run(
            [*offline, "dbus-run-session", "--", sys.executable, DRIVER, command, mode],
            env={**environment, "HOME": home, "XDG_RUNTIME_DIR": home}, cwd=home, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert process.returncode == 0, process.stdout
    counts = json.loads(re.search(r'^\{"closed".*', process.stdout, re.M)[0])
    print(f"# {command}, {mode}: {counts}")
    return counts, {re.sub(r"0x[0-9a-f]+|\d+", "N", complaint)
                    for complaint in COMPLAINT.findall(process.stdout)}


class Applications(unittest.TestCase):
    def check(self, command, hides_windows=False):
        control, old_complaints = run(command, "plain")
        counts, complaints = run(command, "collected")
        self.assertGreater(control["leaked"], 0)
        self.assertEqual(counts["leaked"], 0)
        self.assertEqual(counts["hidden"] > 0, hides_windows)
        self.assertEqual(complaints - old_complaints, set())

    def test_blanket(self):
        self.check("blanket")

    def test_errands(self):
        self.check("errands", hides_windows=True)

    def test_portfolio(self):
        self.check("dev.tchx84.Portfolio")


if __name__ == "__main__":
    support.main()
