"""The manual as a site: `sphinx-build -nW -c docs/site . build/site`, from the repository's root.

The whole repository is the source folder, so that relative links work as they do on GitHub.
"""

import sys
from pathlib import Path

import lagrange_mwis

sys.path.insert(0, str(Path(__file__).parent))

project = "lagrange-mwis"
release = lagrange_mwis.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
extensions += ["mathml", "reference", "repository"]  # the files beside this one

root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "experiments/results/*.md"]
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
highlight_language = "text"
smartquotes = False  # They would turn the two hyphens of a flag into a dash.

default_role = "code"
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"  # The annotations use internal aliases, and the docstrings say more.
toc_object_entries_show_parents = "hide"
python_maximum_signature_line_length = 90

html_theme = "furo"
html_title = project
html_math_renderer = "mathml"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = False
