"""The API reference: an entry for each public name, appended to docs/reference.md."""

import inspect
import re

from sphinx.util.inspect import stringify_signature

import lagrange_mwis as lm

# A user gets these from other calls, so the arguments of their constructors are internal.
_RETURNED = (lm.Comparison, lm.Graph, lm.Model, lm.Presolved, lm.Relaxation, lm.Tolerances)


def setup(app):
    """Add the entries, and tidy what autodoc makes of them."""
    app.connect("source-read", _append_entries)
    app.connect("autodoc-process-docstring", _mark_sections)
    app.connect("autodoc-process-signature", _constructor)
    app.connect("autodoc-skip-member", _is_bare_field)


def _append_entries(app, name, source):
    if name != "docs/reference":
        return
    public = {key: getattr(lm, key) for key in dir(lm) if not key.startswith("_")}
    functions = [key for key in public if inspect.isfunction(public[key])]
    classes = [key for key in public if inspect.isclass(public[key])]
    methods = [key for key in classes if issubclass(public[key], lm.Method)]
    sections = {
        "Functions": functions,
        "Methods": methods,
        "Other classes": [key for key in classes if key not in methods] + ["limits"],
    }
    for key, module in public.items():
        if inspect.ismodule(module):
            sections[f"lm.{key}"] = [f"{key}.{member}" for member in module.__all__]
    for title, paths in sections.items():
        source[0] += f"\n## {title}\n\n```{{eval-rst}}\n{''.join(map(_entry, paths))}```\n"


def _entry(path):
    module, _, name = path.rpartition(".")
    value = getattr(getattr(lm, module) if module else lm, name)
    kind = "class" if inspect.isclass(value) else "function" if callable(value) else "data"
    return f".. auto{kind}:: lagrange_mwis::{path}\n{'   :no-value:' * (kind == 'data')}\n\n"


def _mark_sections(app, what, name, value, options, lines):
    """Keep a docstring's headings out of the contents. What follows each is a definition list."""
    text = re.sub(r"^(\w[\w ]*)\n-{3,}$", r".. rubric:: \1\n", "\n".join(lines), flags=re.M)
    lines[:] = text.split("\n")


def _is_bare_field(app, what, name, value, skip, options):
    """Skip a named tuple's fields, which the docstring of their class describes."""
    return str(getattr(value, "__doc__", "")).startswith("Alias for field") or None


def _constructor(app, what, name, value, options, signature, returned):
    """Show a method's options, which the signature of `Method.__new__` would hide."""
    if what == "class" and value in (*_RETURNED, lm.Method, lm.enumeration.Row):
        return "", None
    if what == "class" and issubclass(value, lm.Method):
        bound = inspect.signature(value().__init__)
        return stringify_signature(bound, show_annotation=False), None
    return None
