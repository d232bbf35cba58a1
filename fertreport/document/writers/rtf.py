"""RTF, as SAS's ODS writes it: real tables with repeated headers, in a file of plain ASCII."""

import re
import struct
from itertools import accumulate
from pathlib import Path

from fertreport.document.model import Document
from fertreport.document.writers.shared.flow import (
    Field,
    Flow,
    FlowRow,
    Para,
    Picture,
    Run,
    Strong,
    Tab,
    by_script,
    twips,
)
from fertreport.document.writers.shared.page import full_title, png_pixels
from fertreport.document.writers.shared.styles import BLACK, CELL_MARGIN, Style

SPECIAL = re.compile(r"[\\{}]|[^ -~]")
RIGHT_TABS = {"": "", "blank": r"\tqr", "dotted": r"\tqr\tldot"}
BULLET = r"{\*\pn\pnlvlblt\pnf0\pnindent280{\pntxtb\bullet}}{\pntext\bullet\tab}"


def write(document: Document, path: Path) -> None:
    path.write_text(_Markup(Flow(document)).whole(), encoding="ascii")


def _escaped(text: str) -> str:
    return SPECIAL.sub(_escape, text)


def _escape(match: re.Match[str]) -> str:
    if match[0].isascii():
        return f"\\'{ord(match[0]):02x}"
    # Signed UTF-16 units, each followed by a question mark for readers that know no Unicode.
    return "".join(f"\\u{unit}\\'3f" for (unit,) in struct.iter_unpack(">h", match[0].encode("utf-16-be")))


def _text(text: str) -> str:
    return "".join(
        rf"{{\f1 {_escaped(part)}}}" if devanagari else _escaped(part) for part, devanagari in by_script(text)
    )


def _run(run: Run) -> str:
    match run:
        case str():
            return _text(run)
        case Strong():
            return rf"{{\rtlch\ab\ltrch\b {_text(run.text)}}}"
        case Tab():
            return r"\tab "
        case Field():
            instruction = run.instruction.replace("\\", "\\\\")
            return rf"{{\field\flddirty{{\*\fldinst {instruction}}}{{\fldrslt  }}}}"
        case Picture():
            width, height = png_pixels(run.png)
            alt = rf"{{\*\picprop{{\sp{{\sn wzDescription}}{{\sv {_escaped(run.alt)}}}}}}}"
            size = rf"\picw{width}\pich{height}\picwgoal{twips(run.width)}\pichgoal{twips(run.height)}"
            return rf"{{\pict{alt}\pngblip{size}" + "\n" + run.png.hex("\n", -64) + "}"


class _Markup:
    def __init__(self, flow: Flow) -> None:
        self._flow, self._page, theme = flow, flow.page, flow.page.theme
        colours = dict.fromkeys(filter(None, (BLACK, theme.accent, theme.rule, theme.header_fill)))
        self._colours = {colour: number for number, colour in enumerate(colours, 1)}
        # A paragraph names its style and also repeats it: that is how RTF is read.
        self._styles = {
            name: rf"\s{number}{self._style(style)}"
            for number, (name, style) in enumerate(flow.styles.items())
        }

    def whole(self) -> str:
        lines = self._prologue()
        for item in self._flow.body():
            if isinstance(item, Para):
                lines.append(self._paragraph(item))
            else:
                edges = list(accumulate(map(twips, item.widths)))
                lines += (self._row(row, edges) for row in item.rows)
        return "\n".join(lines) + "\n}\n"

    def _prologue(self) -> list[str]:
        flow, page, fonts = self._flow, self._page, self._page.fonts
        family = r"\froman" if page.theme.serif else r"\fswiss"
        colours = (r"\red{}\green{}\blue{};".format(*bytes.fromhex(each[1:])) for each in self._colours)
        side, end = twips(page.side_margin), twips(page.end_margin)
        return [
            rf"{{\rtf1\ansi\ansicpg1252\uc1\deff0\deflang{flow.say.language.windows_code}",
            rf"{{\fonttbl{{\f0{family}\fcharset0 {fonts.name};}}{{\f1\fnil\fcharset0 {fonts.devanagari};}}}}",
            rf"{{\colortbl;{''.join(colours)}}}",
            r"{\stylesheet",
            *(f"{{{controls} {name};}}" for name, controls in self._styles.items()),
            "}",
            rf"{{\info{{\title {_escaped(full_title(flow.document, flow.say))}}}}}",
            rf"\paperw{twips(page.width)}\paperh{twips(page.height)}",
            rf"\margl{side}\margr{side}\margt{end}\margb{end}\widowctrl\hyphauto{flow.say.language.hyphenates:d}\sectd\titlepg",
            rf"{{\header{self._paragraph(flow.header)}}}",
            rf"{{\footer{self._paragraph(flow.footer)}}}",
            r"{\headerf\pard\par}{\footerf\pard\par}",
        ]

    def _rule(self, size: float, colour: str) -> str:
        return rf"\brdrs\brdrw{twips(size)}\brdrcf{self._colours[colour]}"

    def _style(self, style: Style) -> str:
        rule = self._rule(style.rule, self._page.theme.accent) + rf"\brsp{twips(style.padding)}"
        size, hanging = round(2 * style.size), twips(style.hanging)
        controls = (
            rf"\q{style.align[0]}\sb{twips(style.before)}\sa{twips(style.after)}",
            rf"\li{hanging}\fi-{hanging}\tx{hanging}" if hanging else "",
            r"\keep\keepn" if style.keep_with_next else "",
            "" if style.outline is None else rf"\outlinelevel{style.outline}",
            RIGHT_TABS[style.right_tab],
            rf"\hyphpar{style.hyphenated:d}",
            rf"\tx{twips(self._page.text_width)}" if style.right_tab else "",
            *(rf"\brdr{side[0]}{rule}" for side in style.ruled),
            # Scripts such as Devanagari take the "associated" font, size and weight.
            rf"\rtlch\af1\afs{size}",
            r"\ab" if style.bold else "",
            rf"\ltrch\f0\fs{size}\cf{self._colours[style.colour]}\lang{self._flow.say.language.windows_code}",
            r"\b" if style.bold else "",
        )
        return "".join(controls)

    def _paragraph(self, para: Para, in_table: bool = False) -> str:
        runs = "".join(map(_run, para.runs))
        if para.bookmark:
            runs = rf"{{\*\bkmkstart {para.bookmark}}}{runs}{{\*\bkmkend {para.bookmark}}}"
        controls = (
            r"\pard\plain",
            r"\intbl" if in_table else "",
            self._styles[para.style],
            r"\keepn" if para.keep_with_next else "",
            r"\pagebb" if para.new_page else "",
            rf"\q{para.align[0]}" if para.align else "",
            rf"\li{twips(para.left_indent)}" if para.left_indent else "",
            rf"\ri{twips(para.right_indent)}" if para.right_indent else "",
            BULLET if self._flow.styles[para.style].bullet else "",
        )
        return f"{''.join(controls)}{{{runs}}}" + (r"\cell" if in_table else r"\par")

    def _row(self, row: FlowRow, edges: list[int]) -> str:
        look = r"\clvertalb" if row.is_header else ""
        for side, size in row.rules.items():
            look += rf"\clbrdr{side[0]}{self._rule(size, self._page.theme.rule)}"
        fills = [rf"\clcbpat{self._colours[cell.fill]}" if cell.fill else "" for cell in row.cells]
        margin = twips(CELL_MARGIN)
        parts = (
            rf"\trowd\trgaph{margin}\trpaddl{margin}\trpaddfl3\trpaddr{margin}\trpaddfr3\trleft0\trqc\trkeep",
            r"\trhdr" if row.is_header else "",
            *(
                rf"{look}{fill}\cellx{edges[cell.column + cell.span - 1]}"
                for cell, fill in zip(row.cells, fills, strict=True)
            ),
            *("\n" + self._paragraph(cell.para, in_table=True) for cell in row.cells),
            r"\row",
        )
        return "".join(parts)
