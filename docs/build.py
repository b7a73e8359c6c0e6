"""Runs gi-docgen, with warnings fatal, on one GIR file and the pages that go with it.

The pages link to each other as .md files, so that they read well in the source tree. gi-docgen gets
copies that link to .html.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent

CONFIG = """
[library]
version = "{version}"
description = "A garbage collector for GObject"
search_index = true

[theme]
name = "basic"
show_index_summary = true

[extra]
content_files = {pages}
content_images = {images}
"""


def stage(folder: Path, version: str, pages: list[str]) -> Path:
    """Fills gi-docgen's content folder, and returns the path of its configuration."""
    images: set[str] = set()
    for page in pages:
        text = (DOCS / page).read_text(encoding="utf-8")
        images.update(re.findall(r"\]\((images/[^)\s]+)", text))
        # gi-docgen copies images to beside the pages.
        text = text.replace("](images/", "](")
        text = re.sub(r"(\]\([\w-]+)\.md\b", r"\1.html", text)
        title = text.partition("\n")[0].removeprefix("# ")
        (folder / page).write_text(f"Title: {title}\n\n{text}", encoding="utf-8")
    for image in images:
        shutil.copy(DOCS / image, folder)

    config = folder / "config.toml"
    names = sorted(Path(image).name for image in images)
    config.write_text(CONFIG.format(version=version, pages=json.dumps(pages),
                                    images=json.dumps(names)))
    return config


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("gi_docgen", "output", "version", "include_path", "gir"):
        parser.add_argument(name)
    parser.add_argument("pages", nargs="*", type=lambda page: Path(page).name)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        config = stage(Path(folder), args.version, args.pages)
        common = [f"--config={config}", f"--add-include-path={args.include_path}", args.gir]
        generate = ["generate", "--quiet", "--fatal-warnings", "--no-namespace-dir",
                    f"--content-dir={folder}", f"--output-dir={args.output}"]
        return (subprocess.call([args.gi_docgen, "check", *common])
                or subprocess.call([args.gi_docgen, *generate, *common]))


if __name__ == "__main__":
    sys.exit(main())
