"""What turns the repository's Markdown into a site, without any markup for Sphinx in the pages.

The README is the front page, and its tables of pages are the navigation. So a page that those
tables lack fails the build.
"""

import re
import shutil
from pathlib import Path

_FILE_LINK = re.compile(r"\[([^]]+)\]\((?!https?:)([^)#]+)\)")


def setup(app):
    """Adapt each page as it is read, and finish the site once it is written."""
    app.connect("source-read", _adapt)
    app.connect("build-finished", _add_index)


def _adapt(app, name, source):
    folder = (app.srcdir / name).parent
    # A site has no page for a folder, so only the words of such a link remain.
    text = _FILE_LINK.sub(lambda link: link[1 if (folder / link[2]).is_dir() else 0], source[0])
    text = re.sub(r"\n\n```(?=\n\n|\n?\Z)", "\n```", text)  # Only doctest needs that blank line.
    if name == app.config.root_doc:
        text += _navigation(text)
    elif name.startswith("experiments/"):
        text = "---\norphan: true\n---\n" + text
    source[0] = text


def _navigation(readme):
    trees = []
    for caption, rows in re.findall(r"^\| (.*?) \|.*\n\| ---.*\n((?:\| \[.*\n)+)", readme, re.M):
        pages = re.findall(r"^\| \[(.*?)\]\((.*?)\.\w+\)", rows, re.M)
        entries = "".join(f"{title} <{page}>\n" for title, page in pages)
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n")
    return "".join(trees)


def _add_index(app, error):
    if not error and app.builder.name == "html":
        shutil.copy(Path(app.outdir, f"{app.config.root_doc}.html"), Path(app.outdir, "index.html"))
