"""Word: real tables and named styles.

python-docx keeps the package. The text is written as XML, since its table API is slow on long tables.
"""

from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt
from lxml.etree import tostring

from fertreport.document.model import Document
from fertreport.document.text import printable
from fertreport.document.writers.shared.flow import (
    Field,
    Flow,
    FlowRow,
    FlowTable,
    Para,
    Picture,
    Run,
    Strong,
    Tab,
    by_script,
    twips,
)
from fertreport.document.writers.shared.page import FILE_DATE, Page, full_title
from fertreport.document.writers.shared.styles import CELL_MARGIN, Style

# The list that python-docx's blank document defines for "List Bullet".
BULLET_LIST = 1
LONGEST_PROPERTY = 255


def write(document: Document, path: Path) -> None:
    flow, package = Flow(document), docx.Document()
    _add_styles(package, flow)
    _describe(package, flow)
    markup, body = _Markup(package, flow.page), package.element.body
    for item in flow.body():
        if isinstance(item, Para):
            body.sectPr.addprevious(_element(markup.paragraph(item)))
        else:
            body.sectPr.addprevious(table := _element(markup.empty_table(item)))
            # Row by row: lxml moves one large tree in quadratic time.
            table.extend(_element(markup.row(row, item.widths)) for row in item.rows)
    section, page = package.sections[0], flow.page
    section.page_width, section.page_height = Pt(page.width), Pt(page.height)
    section.left_margin = section.right_margin = Pt(page.side_margin)
    section.top_margin = section.bottom_margin = Pt(page.end_margin)
    section.different_first_page_header_footer = True
    for margin, paragraph in ((section.header, flow.header), (section.footer, flow.footer)):
        blank = margin.paragraphs[0]._p
        blank.getparent().replace(blank, _element(markup.paragraph(paragraph)))
    _save(package, path)


def _save(package: Any, path: Path) -> None:
    """python-docx stamps each part with the time of day."""
    package.save(stamped := BytesIO())
    with ZipFile(stamped) as source, ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)


def _element(xml: str) -> Any:
    return parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>")[0]


def _describe(package: Any, flow: Flow) -> None:
    about, document = package.core_properties, flow.document
    about.language = flow.say.language.full_tag
    about.title = full_title(document, flow.say)[:LONGEST_PROPERTY]
    about.author = printable(", ".join(document.look.authors) or document.organisation)[:LONGEST_PROPERTY]
    about.comments = ""
    about.created = about.modified = FILE_DATE
    relations = package.part.package.rels
    for key in [key for key, each in relations.items() if each.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del relations[key]
    compatibility = package.settings.element.find(qn("w:compat"))
    for setting in compatibility.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    if flow.say.language.hyphenates:
        package.settings.element.find(qn("w:defaultTabStop")).addnext(_element("<w:autoHyphenation/>"))
    if not document.compact:
        # Only Word knows on which page a chapter falls, so it fills in the contents on opening.
        compatibility.addprevious(_element('<w:updateFields w:val="true"/>'))


def _style_id(name: str) -> str:
    return name.title().replace(" ", "").replace("Toc", "TOC")


def _rules(rules: dict[str, float], colour: str, padding: int = 0) -> str:
    return "".join(
        f'<w:{side} w:val="single" w:sz="{round(8 * size)}" w:space="{padding}" w:color="{colour[1:]}"/>'
        for side, size in rules.items()
    )


def _add_styles(package: Any, flow: Flow) -> None:
    sheet, fonts = package.styles.element, flow.page.fonts
    kept = {"DefaultParagraphFont", "TableNormal", "NoList"}
    for unused in [each for each in sheet.findall(qn("w:style")) if each.styleId not in kept]:
        sheet.remove(unused)
    typeface = f'<w:rFonts w:ascii="{fonts.name}" w:hAnsi="{fonts.name}" w:cs="{fonts.devanagari}"/>'
    language = f'<w:lang w:val={quoteattr(flow.say.language.full_tag)} w:bidi="hi-IN"/>'
    defaults = f"<w:rPrDefault><w:rPr>{typeface}{language}</w:rPr></w:rPrDefault>"
    sheet.replace(sheet.find(qn("w:docDefaults")), _element(f"<w:docDefaults>{defaults}</w:docDefaults>"))
    sheet.extend(_element(_style(name, style, flow.page)) for name, style in flow.styles.items())
    margins = "".join(f'<w:{side} w:w="{twips(CELL_MARGIN)}" w:type="dxa"/>' for side in ("left", "right"))
    table_style = (
        '<w:style w:type="table" w:customStyle="1" w:styleId="ReportTable"><w:name w:val="Report Table"/>'
        f'<w:basedOn w:val="TableNormal"/><w:tblPr><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>'
    )
    sheet.append(_element(table_style))


def _style(name: str, style: Style, page: Page) -> str:
    leader = "dot" if style.right_tab == "dotted" else "none"
    tab = f'<w:tab w:val="right" w:leader="{leader}" w:pos="{twips(page.text_width)}"/>'
    rules = _rules(dict.fromkeys(style.ruled, style.rule), page.theme.accent, style.padding)
    normal, hanging, size = name == "Normal", twips(style.hanging), round(2 * style.size)
    # The schema fixes the order of these elements.
    parts = (
        f'<w:style w:type="paragraph" w:default="{normal:d}" w:styleId="{_style_id(name)}">',
        f'<w:name w:val="{name}"/>',
        "" if normal else '<w:basedOn w:val="Normal"/>',
        "<w:qFormat/><w:pPr>",
        "<w:keepNext/><w:keepLines/>" if style.keep_with_next else "",
        "<w:widowControl/>",
        f'<w:numPr><w:numId w:val="{BULLET_LIST}"/></w:numPr>' if style.bullet else "",
        f"<w:pBdr>{rules}</w:pBdr>" if rules else "",
        f"<w:tabs>{tab}</w:tabs>" if style.right_tab else "",
        f'<w:suppressAutoHyphens w:val="{not style.hyphenated:d}"/>',
        f'<w:spacing w:before="{twips(style.before)}" w:after="{twips(style.after)}"/>',
        f'<w:ind w:left="{hanging}" w:hanging="{hanging}"/>' if hanging else "",
        f'<w:jc w:val="{style.align}"/>',
        "" if style.outline is None else f'<w:outlineLvl w:val="{style.outline}"/>',
        "</w:pPr><w:rPr>",
        "<w:b/><w:bCs/>" if style.bold else "",
        f'<w:color w:val="{style.colour[1:]}"/><w:sz w:val="{size}"/><w:szCs w:val="{size}"/>',
        "</w:rPr></w:style>",
    )
    return "".join(parts)


class _Markup:
    def __init__(self, package: Any, page: Page) -> None:
        self._package, self._page = package, page
        self._ids = count(1)

    def paragraph(self, para: Para) -> str:
        runs = "".join(map(self._run, para.runs))
        if para.link:
            runs = f'<w:hyperlink w:anchor="{para.link}">{runs}</w:hyperlink>'
        if para.bookmark:
            mark = f'w:id="{next(self._ids)}"'
            runs = f'<w:bookmarkStart {mark} w:name="{para.bookmark}"/>{runs}<w:bookmarkEnd {mark}/>'
        indents = f'<w:ind w:left="{twips(para.left_indent)}" w:right="{twips(para.right_indent)}"/>'
        properties = (
            f'<w:pStyle w:val="{_style_id(para.style)}"/>',
            "<w:keepNext/>" if para.keep_with_next else "",
            "<w:pageBreakBefore/>" if para.new_page else "",
            indents if para.left_indent or para.right_indent else "",
            f'<w:jc w:val="{para.align}"/>' if para.align else "",
        )
        return f"<w:p><w:pPr>{''.join(properties)}</w:pPr>{runs}</w:p>"

    def empty_table(self, table: FlowTable) -> str:
        columns = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in table.widths)
        return (
            '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/>'
            f'<w:tblW w:w="{sum(map(twips, table.widths))}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblLook w:val="0420"/><w:tblCaption w:val={quoteattr(table.title[:LONGEST_PROPERTY])}/>'
            f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid></w:tbl>"
        )

    def row(self, row: FlowRow, widths: list[float]) -> str:
        rules = f"<w:tcBorders>{_rules(row.rules, self._page.theme.rule)}</w:tcBorders>" if row.rules else ""
        parts = [f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if row.is_header else ''}</w:trPr>"]
        for cell in row.cells:
            width = sum(map(twips, widths[cell.column : cell.column + cell.span]))
            parts += (
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>',
                f'<w:gridSpan w:val="{cell.span}"/>' if cell.span > 1 else "",
                rules,
                f'<w:shd w:val="clear" w:color="auto" w:fill="{cell.fill[1:]}"/>' if cell.fill else "",
                '<w:vAlign w:val="bottom"/>' if row.is_header else "",
                f"</w:tcPr>{self.paragraph(cell.para)}</w:tc>",
            )
        return "".join(parts) + "</w:tr>"

    def _run(self, run: Run) -> str:
        match run:
            case str():
                return _text(run, "")
            case Strong():
                return _text(run.text, "<w:b/><w:bCs/>")
            case Tab():
                return "<w:r><w:tab/></w:r>"
            case Field():
                begin, separate, end = (
                    f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
                )
                code = f'<w:r><w:instrText xml:space="preserve"> {run.instruction} </w:instrText></w:r>'
                return begin + code + separate + _text(" ", "") + end
            case Picture():
                inline = self._package.part.new_pic_inline(BytesIO(run.png), Pt(run.width), Pt(run.height))
                inline.docPr.set("descr", run.alt)
                inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})
                return f"<w:r><w:drawing>{tostring(inline, encoding='unicode')}</w:drawing></w:r>"


def _text(text: str, weight: str) -> str:
    runs = []
    for part, devanagari in by_script(text):
        properties = (
            f"<w:rPr>{weight}{'<w:cs/>' if devanagari else ''}</w:rPr>" if weight or devanagari else ""
        )
        runs.append(f'<w:r>{properties}<w:t xml:space="preserve">{escape(part)}</w:t></w:r>')
    return "".join(runs)
