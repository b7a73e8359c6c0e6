"""Builds or runs each code block of a page, and follows its links. Prints TAP.

check-page.py SOURCE_ROOT PAGE BUILD_ROOT SANITIZERS COMPILER...

A C block is compiled, and run if it has a main(). A Python block is run. A shell block is parsed,
and the project's files that it names must exist. A text block is not checked. A comment on the
line before a block changes that:

  <!-- given: X -->   C: statements of a function whose parameters are X. Python: X runs first.
  <!-- continues -->  Part of the page's previous block in that language. "; given: X" may follow.
  <!-- from: PATH --> An excerpt of a file that other tests cover.
  <!-- output -->     What the program before it prints.
  <!-- tested: install --> tests/install/run runs it.
"""

import functools
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT, PAGE, BUILD_ROOT = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
SANITIZERS, COMPILER = sys.argv[4], sys.argv[5:]

BLOCK = re.compile(r"^(?: *<!-- ([^\n]*) -->\n)?( *)```(\w*)\n(.*?)^ *```$", re.M | re.S)
DIRECTIVE = re.compile(r"(continues)?(?:; )?(?:given: (.*))?|from: (.*)|(output)|tested: install")


class Failure(Exception):
    pass


@dataclass
class Unit:
    line: int
    language: str
    code: str
    origin: str = None
    output: str = None


def read_units(text):
    units = []
    for block in BLOCK.finditer(text):
        directive, indent, language, code = block.groups("")
        line = text.count("\n", 0, block.start(4)) + 1
        parsed = DIRECTIVE.fullmatch(directive)
        if not parsed:
            sys.exit(f"{PAGE}:{line}: unknown directive: {directive}")
        continues, given, origin, is_output = parsed.groups()
        code = re.sub(f"(?m)^{indent}", "", code)

        if is_output:
            [u for u in units if u.language in ("c", "python")][-1].output = code
            continue
        if language == "c" and not origin:
            code = f'#line {line} "{PAGE}"\n{code}'
            if given:
                code = f"static void block_{line} ({given}) {{\n{code}}}\n"
        elif given:
            code = f"{given}\n{code}"

        if continues:
            [u for u in units if u.language == language and not u.origin][-1].code += code
        elif language != "text" or origin:
            units.append(Unit(line, language, code, origin))
    return units


def run(command, is_python=False, **options):
    env = dict(os.environ, G_DEBUG="fatal-criticals",
               PKG_CONFIG_PATH=f"{BUILD_ROOT}/meson-uninstalled:"
               + os.environ.get("PKG_CONFIG_PATH", ""))
    if not is_python:
        env.pop("LD_PRELOAD", None)
    result = subprocess.run(command, env=env, capture_output=True, text=True, **options)
    # PyGObject prints an exception in a callback and carries on.
    if result.returncode != 0 or "Traceback (most recent call last)" in result.stderr:
        raise Failure(f"{command[0]}: status {result.returncode}\n{result.stdout}{result.stderr}")
    return result.stdout


@functools.cache
def flags(package):
    sanitize = [] if SANITIZERS == "none" else [f"-fsanitize={SANITIZERS}"]
    return sanitize + shlex.split(run(["pkg-config", "--cflags", "--libs", package]))


def check_c(unit, folder):
    has_gtk = "gtk" in unit.code.replace(f'"{PAGE}"', "").lower()
    package, header = ("gcobj-gtk4-1", "gcobj-gtk.h") if has_gtk else ("gcobj-1", "gcobj.h")
    command = [*COMPILER, "-Wall", "-Werror", "-Wno-unused", "-Wno-unused-command-line-argument",
               "-include", header, "-x", "c", "-", *flags(package)]
    if not re.search(r"\bmain \(", unit.code):
        run([*command, "-fsyntax-only"], input=unit.code)
        return None
    run([*command, "-o", folder / "program"], input=unit.code)
    return run([folder / "program"], cwd=folder)


def check_python(unit, folder):
    (folder / "block.py").write_text(unit.code)
    return run([sys.executable, "block.py"], is_python=True, cwd=folder)


def check_sh(unit, folder):
    run(["sh", "-n"], input=unit.code)
    for path in re.findall(r"(?<![\w/.-])(?:tests|examples|docs|\.ci)/[\w./-]*", unit.code):
        if not (ROOT / path).exists():
            raise Failure(f"{path} does not exist")


def check_excerpt(unit):
    def unindented(text):
        return "".join(f"\n{line.strip()}" for line in text.splitlines()) + "\n"

    if unindented(unit.code) not in unindented((ROOT / unit.origin).read_text()):
        raise Failure(f"not in {unit.origin}")


def check(unit):
    checkers = {"c": check_c, "python": check_python, "sh": check_sh}
    if unit.origin:
        return check_excerpt(unit)
    if unit.language not in checkers:
        raise Failure(f"no check for the language '{unit.language}'")
    with tempfile.TemporaryDirectory() as folder:
        output = checkers[unit.language](unit, Path(folder))
    if unit.output is not None and output != unit.output:
        raise Failure(f"prints:\n{output}")


def check_links(text):
    for target in re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", BLOCK.sub("", text)):
        if not ((ROOT / PAGE).parent / target).exists():
            raise Failure(f"{target} does not exist")


def main():
    text = (ROOT / PAGE).read_text()
    checks = [(f"{PAGE} links", check_links, text)]
    checks += [(f"{PAGE}:{unit.line} {unit.language}", check, unit) for unit in read_units(text)]

    print(f"1..{len(checks)}")
    for number, (name, function, argument) in enumerate(checks, 1):
        try:
            function(argument)
            print(f"ok {number} {name}")
        except Failure as failure:
            print(f"not ok {number} {name}")
            print(f"{name}: {failure}", file=sys.stderr)


main()
