"""GitHub-flavoured Markdown, with its figures beside it."""

import html
import re

from bayes_laplace.report.document import (
    Block,
    Contents,
    Document,
    Figure,
    Heading,
    Items,
    Listing,
    Table,
    Text,
    VerdictCard,
    one_line,
)

# Markup, and the colon or dot by which an address would become a link.
_SPECIAL = re.compile(r"[\\`*_\[\]|$~#]|(?<=\w):(?=//)|(?<=\bwww)\.")
_OPENS_A_LIST = re.compile(r"^(\d*)([-+.)])(?=\s|-|$)")


def escape(text: str) -> str:
    marked = _SPECIAL.sub(r"\\\g<0>", one_line(text).strip())
    return _OPENS_A_LIST.sub(r"\1\\\2", html.escape(marked, quote=False))


def _folded(caption: str, body: str) -> str:
    return f"<details><summary>{html.escape(one_line(caption))}</summary>\n\n{body}\n\n</details>"


def _table(table: Table) -> str:
    rule = [":--" if align == "l" else "--:" for align in table.alignments]
    lines = [list(map(escape, table.columns)), rule, *(list(map(escape, r)) for r in table.rows)]
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return _folded(table.caption, body) if table.folded else f"{escape(table.caption)}\n\n{body}"


def _block(block: Block) -> str:
    match block:
        case Heading(text, aside, anchor):
            target = f'<a id="{anchor}"></a>\n\n' if anchor else ""
            rule = "---\n\n" if aside else ""
            return f"{rule}{target}## {escape(text)}"
        case Contents(headings):
            links = (f"[{escape(heading.text)}](#{heading.anchor})" for heading in headings)
            return f"**Contents:** {' · '.join(links)}"
        case Text(text, tone):
            return {"plain": "{}", "lead": "**{}**", "warning": "> {}"}[tone].format(escape(text))
        case Items(items):
            return "\n".join(f"- {escape(item)}" for item in items)
        case VerdictCard(verdict, claim, detail):
            return f"- **{escape(verdict.upper())}: {escape(claim)}.** {escape(detail)}"
        case Listing(caption, text):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            return _folded(caption, f"{fence}\n{text.rstrip()}\n{fence}")
        case Figure(name, caption):
            return f"![{name}](figures/{name}.svg)\n\n{escape(caption)}"
        case Table():
            return _table(block)


def page(document: Document) -> str:
    return "\n\n".join([f"# {escape(document.title)}", *map(_block, document.blocks)]) + "\n"
