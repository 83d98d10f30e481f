"""A report's tables as a LaTeX document for pdflatex, with booktabs and longtable."""

import re
import unicodedata

from bayes_laplace.report.document import Contents, Document, Heading, Table, one_line

_TEXT = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a row's \\ these would be read as its options.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": r"\textasciigrave{}",
    "–": "--",
    "…": r"\ldots{}",
}
_MATH = {
    "−": "-", "±": r"\pm", "≥": r"\geq", "≤": r"\leq", "√": r"\surd", "∞": r"\infty",
    "µ": r"\mu", "λ": r"\lambda", "²": "^2", "³": "^3", "ᵢ": "_i", "₀": "_0",
    "Δ": r"\Delta", "Σ": r"\Sigma", "Ω": r"\Omega",
    **{c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδεζηθικμνξπρστυφχψω"},
}  # fmt: skip
_PAST_LATIN = "\u0180"  # the first character after Latin Extended-A
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"
_LONG = 30  # characters, from which a column wraps


def _character(c: str) -> str:
    if c in _TEXT:
        return _TEXT[c]
    if c in _MATH:
        return f"${_MATH[c]}$"
    # pdflatex stops at a character that its fonts lack, so the rest are given by number.
    return c if c < _PAST_LATIN and c not in _NOT_IN_T1 else f"{{[}}U+{ord(c):04X}{{]}}"


def escape(text: str) -> str:
    """Two hyphens stay two, and a hyphen that starts a number becomes a minus sign."""
    plain = unicodedata.normalize("NFC", one_line(text)).replace("--", "-\0-")
    plain = re.sub(r"(?<![^\s\[(])-(?=\d)", "−", plain)
    return "".join(map(_character, plain)).replace("\0", "{}")


def _table(table: Table) -> str:
    widths = [max(map(len, cells)) for cells in zip(table.columns, *table.rows, strict=True)]
    columns = "".join(
        "p{6cm}" if align == "l" and width > _LONG else align
        for align, width in zip(table.alignments, widths, strict=True)
    )
    header = rf"\toprule {' & '.join(map(escape, table.columns))} \\ \midrule"
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption{{{escape(table.caption)}}} \\",
            rf"{header} \endfirsthead",
            rf"{header} \endhead",
            r"\bottomrule \endfoot",
            *(rf"{' & '.join(map(escape, row))} \\" for row in table.rows),
            r"\end{longtable}",
        ]
    )


def _body(document: Document) -> list[str]:
    """The tables, under their headings and with contents if several headings have any."""
    blocks = document.blocks
    heading = None  # the last one, until a table has followed it
    parts: list[Heading | Table] = []
    for block in blocks:
        if isinstance(block, Heading):
            heading = block
        elif isinstance(block, Table):
            parts += [heading, block] if heading else [block]
            heading = None
    if sum(isinstance(part, Heading) for part in parts) < 2:
        return [_table(part) for part in parts if isinstance(part, Table)]
    body = [_table(p) if isinstance(p, Table) else rf"\section{{{escape(p.text)}}}" for p in parts]
    if any(isinstance(block, Contents) for block in blocks):
        body.insert([type(part) for part in parts].index(Heading), r"\tableofcontents \clearpage")
    return body


def page(document: Document) -> str:
    preamble = r"""% Run pdflatex twice: longtable aligns its columns on the second run.
\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,booktabs,longtable}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\setlength{\LTcapwidth}{0.8\textwidth}
\begin{document}
\small"""
    title = rf"\section*{{{escape(document.title)}}}"
    return "\n\n".join([preamble, title, *_body(document), r"\end{document}"]) + "\n"
