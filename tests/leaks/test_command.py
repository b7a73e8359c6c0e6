"""gcobj-leaks as a command: statuses, signals, streams and processes."""
import json
import os
import pty
import shutil
import signal
import subprocess
import time
from pathlib import Path

import harness
from harness import COMMAND, ENVIRONMENT, run

SMALL = os.environ["SMALL"]


def counts(reports):
    return [(report["occasion"], report["count"]) for report in reports]


class WithoutGtk(harness.TestCase):
    def test_help(self):
        self.assertIn("--error-exitcode", run("--help").stdout)
        self.assertRegex(run("--version").stdout, r"^gcobj-leaks \d+\.\d+")

    def test_wrong_options(self):
        for arguments in ([], ["--"], ["--jsn", "true"], ["--error-exitcode", "x", "true"],
                          ["--error-exitcode=256", "true"], ["--output"]):
            process = run(*arguments)
            self.assertEqual(process.returncode, 2, arguments)
            self.assertIn("usage: ", process.stderr)

    def test_missing_program(self):
        process = run("--", "no\033[2Jsuch")
        self.assertEqual((process.returncode, process.stderr),
                         (127, "gcobj-leaks: cannot run no\\x1b[2Jsuch: not found\n"))
        self.assertEqual(run(self.folder).returncode, 126)

    def test_output_that_cannot_be_written(self):
        process = run("-o", self.folder / "no/file", "touch", self.folder / "ran")
        self.assertEqual(process.returncode, 125)
        self.assertFalse((self.folder / "ran").exists())
        self.assertEqual(run("--json", "-o", "/dev/full", "true").returncode, 125)

    def test_streams_arguments_and_status(self):
        process = run("--error-exitcode=9", "sh", "-c", 'cat; echo "$@" >&2; exit 7', "sh",
                      "--json", "--", input="text")
        self.assertEqual((process.returncode, process.stdout), (7, "text"))
        self.assertRegex(process.stderr, "^--json --\ngcobj-leaks: sh never used GTK")

    def test_the_program_inherits_nothing_else(self):
        script = ("ls /proc/$$/fd; grep -E '^Sig(Blk|Ign)' /proc/self/status; "
                  "grep -c libglib /proc/$$/maps")
        self.assertEqual(run("-o", self.folder / "file", "sh", "-c", script).stdout,
                         run("-c", script, command="sh").stdout)

    def test_death_by_signal(self):
        self.assertEqual(run("sh", "-c", "kill -TERM $$").returncode, -signal.SIGTERM)

    def test_signals_are_passed_on(self):
        script = "trap 'exit 5' USR1; kill -USR1 $PPID; while :; do sleep 0.05; done"
        self.assertEqual(run("sh", "-c", script).returncode, 5)

    def test_no_files_are_left(self):
        run("true", env={"TMPDIR": self.folder})
        self.assertEqual(list(self.folder.iterdir()), [])


class WithGtk(harness.TestCase):
    def start(self, *command):
        """Returns gcobj-leaks, once the program is ready, and the program's pid."""
        self.output = self.folder / "report.json"
        process = subprocess.Popen([COMMAND, "--json", "-o", self.output, *command], text=True,
                                   env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.terminate)
        return process, int(process.stdout.readline().split()[1])

    def wait_for_reports(self, number):
        while True:
            try:
                reports = json.loads(self.output.read_text())["reports"]
            except ValueError:
                reports = []
            if len(reports) >= number:
                return reports
            time.sleep(0.02)

    def test_error_exitcode(self):
        process = run("--error-exitcode", "9", "--", SMALL, "exit", "4")
        self.assertEqual((process.returncode, process.stdout), (9, ""))
        self.assertIn("3 x GtkLabel that left their window", process.stderr)
        self.assertNotIn("\033", process.stderr)

    def test_status_without_leaks(self):
        process = run("--error-exitcode", "9", "--", SMALL, "clean-up-and-go-on", "4")
        self.assertEqual(process.returncode, 4)
        self.assertIn("no leaked widgets", process.stderr)

    def test_the_end_of_the_main_loop(self):
        self.assertEqual(counts(self.observe(SMALL, "clean-up")[1]), [("quit", 3)])

    def test_going_on_after_the_last_window(self):
        self.assertEqual(counts(self.observe(SMALL, "second-window")[1]), [("quit", 4)])

    def test_colour_on_a_terminal(self):
        terminal, side = pty.openpty()
        environment = {**ENVIRONMENT, "TERM": "xterm", "NO_COLOR": ""}
        subprocess.run([COMMAND, SMALL, "exit"], env=environment, stderr=side, check=True)
        self.assertIn(b"\033[1m", os.read(terminal, 4096))

    def test_reports_on_signals_behind_a_script(self):
        process, pid = self.start(self.write("launch", f"#!/bin/sh\n'{SMALL}' wait\nexit 3\n"))
        process.send_signal(signal.SIGUSR1)
        self.wait_for_reports(1)
        os.kill(pid, signal.SIGUSR2)
        self.wait_for_reports(2)
        os.kill(pid, signal.SIGINT)
        self.assertEqual(process.wait(), 3)
        self.assertEqual(counts(self.wait_for_reports(3)),
                         [("signal", 3), ("signal", 3), ("quit", 3)])

    def test_a_fatal_signal_reports_first(self):
        process, pid = self.start(SMALL, "wait")
        os.kill(pid, signal.SIGTERM)  # and again through the command, as timeout(1) has it
        process.terminate()
        self.assertEqual(process.wait(), -signal.SIGTERM)
        self.assertEqual(counts(self.wait_for_reports(1)), [("quit", 3)])

    def test_a_fatal_signal_ends_a_blocked_program(self):
        process, _ = self.start(SMALL, "block")
        process.terminate()
        self.assertIn("without a last report", process.communicate()[1])
        self.assertEqual(process.returncode, -signal.SIGTERM)

    def test_several_processes(self):
        process, reports = self.observe("sh", "-c", '"$0" fork; "$0" exit; "$0" crash', SMALL)
        self.assertEqual((process.returncode, counts(reports)), (9, [("quit", 3)] * 2))
        self.assertEqual(process.stderr.count("without a last report"), 1)

    def test_a_script_that_ends_first(self):
        process, pid = self.start("sh", "-c", '"$0" wait & read line < "$1"', SMALL, self.fifo())
        (self.folder / "fifo").write_text("go\n")
        while Path(f"/proc/{pid}/stat").read_text().rsplit(")")[-1].split()[1] != str(process.pid):
            time.sleep(0.02)
        os.kill(pid, signal.SIGTERM)
        self.assertEqual(process.wait(), 0)
        self.assertEqual(counts(self.wait_for_reports(1)), [("quit", 3)])

    def fifo(self):
        os.mkfifo(self.folder / "fifo")
        return self.folder / "fifo"

    def test_moved_to_an_odd_path(self):
        built, moved = Path(COMMAND).parent, self.folder / "a b:c"
        (moved / "leaks").mkdir(parents=True)
        for file in [Path(COMMAND), *built.glob("*.so")]:
            shutil.copy(file, moved / "leaks")
        for name in ("libgcobj-1.so.0", "toolkits"):
            (moved / name).symlink_to(built.parent / name)
        process = run(SMALL, "exit", command=moved / "leaks/gcobj-leaks")
        self.assertIn("3 x GtkLabel", process.stderr)
        self.assertNotIn("Warning", process.stderr)


harness.main()
