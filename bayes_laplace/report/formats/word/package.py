"""A document as a DOCX file, on A4.

Its body comes from a template: python-docx's own tables take a time quadratic in their length.
"""

from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm
from markupsafe import Markup

from bayes_laplace.report.document import (
    Block,
    Contents,
    Document,
    Figure,
    Heading,
    Table,
    one_line,
)
from bayes_laplace.report.formats.templating import templates_of
from bayes_laplace.report.formats.word import fitting, stamp
from bayes_laplace.report.plots.style import render

_PAGE = Mm(210), Mm(297)  # A4
_MARGIN = Mm(20)
_ROOM = Mm(170)  # between the margins
_TALLEST = Mm(205)  # a figure leaves room for headings and its caption
_APPENDIX = Heading("Appendix: long tables", anchor="appendix")
_UNWANTED = ("thumbnail", "stylesWithEffects", "extended-properties")  # of python-docx's template
_LONGEST_PROPERTY = 255  # characters; python-docx refuses more
_SHORT = 20  # rows of a table that is kept on one page
_TEMPLATES = templates_of(
    __package__,
    # XML has no place for control characters.
    finalize=lambda value: value if isinstance(value, Markup) else one_line(value),
)
_TEMPLATES.filters["twips"] = lambda points: int(20 * points)  # Word's unit of length
_TEMPLATES.globals |= {
    "namespaces": Markup(nsdecls("w", "wp", "a", "pic", "r")),
    "fitted": partial(fitting.fitted, room=_ROOM.pt),
    "room": _ROOM.pt,
    "padding": fitting.PADDING,
    "sizes": fitting.SIZES,
    "appendix": _APPENDIX,
    "short": _SHORT,
}


def _parsed(template: str, **values: Any) -> Any:
    return parse_xml(_TEMPLATES.get_template(template).render(**values))


def _picture(word: Any, figure: Figure) -> dict[str, Any]:
    """Adds the figure's image, and gives its link and a size that fits the page."""
    link, image = word.part.get_or_add_image(BytesIO(render(figure, ["png"])["png"]))
    scale = min(1, _ROOM / image.width, _TALLEST / image.height)
    return {"link": link, "width": int(scale * image.width), "height": int(scale * image.height)}


def _set_up_pages(word: Any, title: str) -> None:
    section = word.sections[0]
    section.page_width, section.page_height = _PAGE
    section.left_margin = section.right_margin = _MARGIN
    section.top_margin = section.bottom_margin = _MARGIN
    section.footer_distance = Mm(10)
    section.footer._element[:] = list(_parsed("footer.xml", title=title))
    styles = word.styles.element
    for style in list(_parsed("styles.xml")):
        if (earlier := styles.get_by_id(style.styleId)) is not None:
            styles.remove(earlier)
        styles.append(style)
    # The template is of Word 2010, which later ones open in a compatibility mode.
    for setting in word.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")


def _name_fallback_fonts(word: Any) -> None:
    """Our fonts take the place of their namesakes in the table that python-docx starts with."""
    part = word.part.part_related_by(RELATIONSHIP_TYPE.FONT_TABLE)
    ours = _parsed("fonts.xml")
    names = {font.get(qn("w:name")) for font in ours}
    ours.extend([font for font in parse_xml(part.blob) if font.get(qn("w:name")) not in names])
    part._blob = serialize_part_xml(ours)


def _describe(word: Any, title: str, results: bytes) -> None:
    """With no author, who is the user, and no date, as in the other files."""
    properties = word.core_properties
    properties._element[:] = []
    properties.title = one_line(title)[:_LONGEST_PROPERTY]
    properties.comments = "Written by bayes-laplace."
    properties.identifier = stamp.identifier(results)
    for links in (word.part.rels, word.part.package.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(_UNWANTED)]:
            del links[key]


def _with_appendix(blocks: list[Block]) -> list[Block]:
    """Word cannot fold a table, so a long one leaves a pointer and stands at the end."""
    long = [b for b in blocks if isinstance(b, Table) and b.folded and len(b.rows) > _SHORT]

    def in_the_text(block: Block) -> Block:
        if isinstance(block, Table) and len(block.rows) <= _SHORT:
            return replace(block, folded=False)
        if isinstance(block, Contents) and long:
            return Contents([*block.headings, _APPENDIX])
        return block

    appendix: list[Block] = [_APPENDIX, *(replace(t, folded=False) for t in long)] if long else []
    return [*map(in_the_text, blocks), *appendix]


def file(document: Document, results: bytes) -> bytes:
    """The DOCX file's bytes, stamped with the run whose results.json holds `results`."""
    word = docx.Document()
    blocks = _with_appendix(document.blocks)
    pictures = {b.name: _picture(word, b) for b in blocks if isinstance(b, Figure)}
    _set_up_pages(word, document.title)
    _name_fallback_fonts(word)
    _describe(word, document.title, results)
    root = _parsed("body.xml", title=document.title, blocks=blocks, pictures=pictures)
    # The new tree takes the old one's place: to move a table between trees is quadratic too.
    root.body.append(word.element.body.sectPr)
    word.part._element = root
    word.save(content := BytesIO())
    return stamp.sealed(content.getvalue())
