"""Runs the folder-tree example as a user would: test-folder-tree.py PROGRAM."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(sys.argv.pop(1))
STRESS = "stress" in os.environ.get("GCOBJ_DEBUG", "")


def run(*arguments, program=(PROGRAM,), **options):
    # The plain model leaks: that is the example's point.
    env = dict(os.environ, ASAN_OPTIONS="detect_leaks=0", G_DEBUG="fatal-warnings", LC_ALL="C")
    result = subprocess.run([*program, *arguments], env=env, capture_output=True, text=True,
                            **options)
    # Under GOBJECT_DEBUG=objects, GLib lists them at exit.
    result.stderr = re.sub(r"GLib-GObject-Message: .* stale .*\n", "", result.stderr)
    return result


class FolderTree(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def load(self, *arguments, **options):
        """Returns the first line, and {reload: (managed objects, plain objects)}."""
        result = run(*arguments, **options)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertRegex(result.stdout, r"pauses: median [\d.]+ ms, longest [\d.]+ ms")
        rows = re.findall(r"^ *(\d+|closed) +(\d+) +(?:\S+ MiB +)?(\d+)", result.stdout, re.M)
        return result.stdout.splitlines()[0], {r[0]: (int(r[1]), int(r[2])) for r in rows}

    def test_collects_what_plain_gobject_leaks(self):
        n_folders, n_files, n_reloads = (3, 3, 10) if STRESS else (40, 49, 60)
        for i in range(n_folders):
            (self.folder / str(i)).mkdir()
            for j in range(n_files):
                (self.folder / str(i) / f"file-{j}").touch()
        n_entries = 1 + n_folders * (1 + n_files)

        summary, rows = self.load(f"--reloads={n_reloads}", self.folder)

        self.assertIn(f": {n_entries} entries", summary)
        managed, plain = rows[str(n_reloads)]
        self.assertEqual(plain, n_reloads * n_entries)
        self.assertGreaterEqual(managed, n_entries)
        self.assertLess(managed, plain / 2)
        self.assertEqual(rows["closed"], (0, plain))

    def test_empty_folder_has_no_cycle_to_leak(self):
        summary, rows = self.load("-n", "3", self.folder)
        self.assertIn(": 1 entries, 0 bytes", summary)
        self.assertEqual(list(rows), ["1", "2", "3", "closed"])
        self.assertEqual(rows["closed"], (0, 0))

    def test_links_are_not_followed(self):
        (self.folder / "up").symlink_to(self.folder)
        (self.folder / "self").symlink_to("self")
        (self.folder / "dangling").symlink_to("nowhere")
        os.mkfifo(self.folder / "fifo")
        (self.folder / "file").write_text("12345")
        summary, _ = self.load("-n", "1", self.folder / "up")
        self.assertIn(": 6 entries, 5 bytes", summary)

    def test_odd_names(self):
        top = self.folder / os.fsdecode(b"-a\nb\x1b%s\xff")
        top.mkdir()
        for name in (b"\xff", b"\xfe", b"new\nline", b"%n", b" ", b"x" * 255):
            (top / os.fsdecode(name)).touch()
        summary, _ = self.load("-n", "2", "--", top.name, cwd=self.folder)
        self.assertRegex(summary, r"^-a\?b\?%s.+: 7 entries")

    def test_unreadable_folder(self):
        locked = self.folder / "locked"
        (locked / "hidden").mkdir(parents=True)
        locked.chmod(0)
        self.addCleanup(locked.chmod, 0o700)
        # Root reads any folder, unless it gives that up.
        as_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
        program = [*as_user, PROGRAM] if os.geteuid() == 0 else [PROGRAM]

        summary, _ = self.load("-n", "1", self.folder, program=program)

        self.assertIn(": 2 entries, 0 bytes, 1 unreadable", summary)
        self.assertIn("Permission denied", run(locked, program=program).stderr)

    def test_bad_arguments(self):
        (self.folder / "file").touch()
        for arguments, status, message in [
            ([self.folder / "missing"], 1, "No such file or directory"),
            ([self.folder / "file"], 1, "Not a directory"),
            ([""], 1, "No such file or directory"),
            (["--reloads=0"], 2, "at least 1"),
            (["--reloads=many"], 2, "many"),
            (["--colour"], 2, "Unknown option --colour"),
            ([self.folder, self.folder], 2, "one folder at most"),
        ]:
            with self.subTest(arguments):
                result = run(*arguments)
                self.assertEqual((result.returncode, result.stdout), (status, ""))
                self.assertIn(message, result.stderr)


unittest.main()
