"""Prints "PASSED FAILED" for a Meson test log. A skip is a failure, and so is an empty log."""

import json
import re
import sys

SKIP = re.compile(r"^(?:ok .*|1\.\.0 *)# *(?:SKIP|TODO).*|^OK \(.*(?:skipped|expected).*",
                  re.M | re.I)


def main(log_path: str) -> None:
    passed = failed = 0
    with open(log_path, encoding="utf-8") as log:
        for test in map(json.loads, log):
            output = test["stdout"] + "\n" + test.get("stderr", "")
            skips = SKIP.findall(output)
            if test["result"] == "OK" and not skips:
                cases = len(re.findall(r"^ok\b", output, re.M))
                cases = cases or sum(map(int, re.findall(r"^Ran (\d+) tests? in", output, re.M)))
                passed += cases or 1
            else:
                print(f"{test['name']}: {test['result']}", *skips, sep="\n  ", file=sys.stderr)
                failed += 1
    print(passed, failed if passed else max(failed, 1))


if __name__ == "__main__":
    main(sys.argv[1])
