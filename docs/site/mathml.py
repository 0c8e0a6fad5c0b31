"""Mathematics as MathML, which browsers typeset by themselves. Bad LaTeX fails the build."""

from docutils import nodes
from math_core import LatexToMathML

_CONVERTER = LatexToMathML()


def setup(app):
    """Offer the renderer "mathml"."""
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))


def _write(translator, node):
    is_block = isinstance(node, nodes.math_block)
    markup = _CONVERTER.convert_with_local_state(node.astext(), displaystyle=is_block)
    translator.body.append(f'<div class="math">{markup}</div>' if is_block else markup)
    raise nodes.SkipNode
