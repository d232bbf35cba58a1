"""A table in LaTeX. Without colours it needs only booktabs, and longtable if it is long."""

from dataclasses import dataclass

from fertreport.document.layout import column_widths
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.grid import Grid, GridCell, GridRow
from fertreport.document.writers.shared.page import Fonts, notes_under, title_of
from fertreport.document.writers.tex.escape import Latex, escaped

# Text this near to its column's width goes in a box that can wrap, since widths are only estimates.
SURELY_FITS = 0.75
# A manuscript's font may be wider than ours, as Computer Modern is at small sizes.
WIDER_FONT = 1.12
NEVER_BREAK = 10000


@dataclass(frozen=True)
class TableMarkup:
    """`ruled` draws every rule. `in_report` says that the report's fonts and colours are there."""

    grid: Grid
    fonts: Fonts
    say: Wording
    ruled: bool = False
    in_report: bool = False

    def whole(self, numbering: str = "") -> Latex:
        lines = self._float() if self.grid.is_short else self._long()
        return Latex("\n".join(filter(None, (r"\begingroup", numbering, *lines, r"\endgroup"))))

    def _float(self) -> list[str]:
        grid = self.grid
        return [
            r"\begin{table}",
            rf"\caption{{{escaped(title_of(grid.table, self.say))}}}",
            *self._type(),
            rf"\noindent\begin{{tabular}}{{{self._columns()}}}",
            *self._header(),
            *(self._row(row) for row in grid.rows[grid.header_rows :]),
            "" if self.ruled else r"\bottomrule",
            r"\end{tabular}\par",
            rf"\smallskip{self._notes()}" if notes_under(grid.table) else "",
            r"\end{table}",
        ]

    def _long(self) -> list[str]:
        grid = self.grid
        title, again = title_of(grid.table, self.say), title_of(grid.table, self.say, again=True)
        kept = grid.kept_with_next()
        across = rf"\multicolumn{{{len(grid.widths)}}}{{@{{}}l@{{}}}}"
        # \bottomrule would let the page end between the last row and the notes.
        closing = r"\noalign{\nobreak\vskip\aboverulesep\hrule height\heavyrulewidth\nobreak}"
        notes = rf"{across}{{\rlap{{\parbox[t]{{\linewidth}}{{\vspace{{0pt}}{self._notes()}}}}}}}\\"
        return [
            *self._type(),
            r"\setlength\LTcapwidth{\linewidth}\setlength\LTleft{0pt}",
            rf"\begin{{longtable}}{{{self._columns()}}}",
            rf"\caption{{{escaped(title)}}}\\",
            *self._header(),
            r"\endfirsthead",
            rf"\caption[]{{{escaped(again)}}}\\",
            *self._header(),
            r"\endhead",
            "" if self.ruled else r"\bottomrule\endfoot\noalign{\kern0pt}\endlastfoot",
            *(self._row(row, kept[at], True) for at, row in enumerate(grid.rows) if not row.is_header),
            "" if self.ruled else closing,
            notes if notes_under(grid.table) else "",
            r"\end{longtable}",
        ]

    def _type(self) -> list[str]:
        """The type shrinks only where the table is put on a narrower page than the report's."""
        ems = sum(column_widths(self.grid.table)) * self.fonts.digit
        largest, size = 1 / (ems if self.in_report else ems * WIDER_FONT), f"{self.fonts.table:g}pt"
        return [
            rf"\dimen0={largest:.4f}\linewidth \ifdim\dimen0>{size} \dimen0={size} \fi",
            r"\edef\tabletype{\noexpand\fontsize{\the\dimen0}{\the\dimexpr\dimen0*6/5}}\tabletype\selectfont",
            r"\setlength\tabcolsep{0.4em}\renewcommand\arraystretch{1.12}",
        ]

    def _columns(self) -> str:
        bar = self._upright
        return bar + "".join(("l" if cell.left else "c") + bar for cell in self._heads.cells)

    @property
    def _upright(self) -> str:
        return "|" if self.ruled else ""

    @property
    def _heads(self) -> GridRow:
        return self.grid.rows[self.grid.header_rows - 1]

    def _header(self) -> list[str]:
        lines = [r"\hline" if self.ruled else r"\toprule"]
        for row in self.grid.rows[: self.grid.header_rows]:
            lines.append(self._row(row))
            if row.kind == "spanners" and not self.ruled:
                spans = [(cell.column + 1, cell.column + cell.span) for cell in row.cells if cell.text]
                lines.append("".join(rf"\cmidrule(lr){{{first}-{last}}}" for first, last in spans))
        return lines if self.ruled else [*lines, r"\midrule"]

    def _row(self, row: GridRow, kept: bool = False, long: bool = False) -> str:
        cells = " & ".join(self._cell(row, cell) for cell in row.cells)
        if self.ruled:
            return cells + (rf" \\* \rowrule{{{NEVER_BREAK if kept else 0}}}" if long else r" \\ \hline")
        return cells + (r" \\*" if kept else r" \\")

    def _cell(self, row: GridRow, cell: GridCell) -> str:
        text: str = escaped(cell.text)
        shaded = self.ruled and row.is_shaded(cell)
        if text and (shaded or row.kind in ("total", "heading")):
            text = rf"\textbf{{{text}}}"
        if text and self.in_report and (shaded or row.is_header or row.kind == "heading"):
            text = rf"\textcolor{{accent}}{{{text}}}"
        room = self.grid.width(cell) - self.grid.face.gap - cell.before
        # The boxes of the column heads give the columns their widths.
        if row.kind == "heads" or (not cell.number and self.grid.face.width(cell.text) > SURELY_FITS * room):
            text = self._box(cell, text, "b" if row.is_header else "t")
        text = self._space(cell.before) + text + self._space(cell.after)
        if shaded:
            text = r"\cellcolor{fill}" + text
        if cell.span > 1:
            opening = "" if cell.column else self._upright
            column = opening + ("l" if cell.left else "c") + self._upright
            return rf"\multicolumn{{{cell.span}}}{{{column}}}{{{text}}}"
        return text

    def _box(self, cell: GridCell, text: str, anchor: str) -> str:
        share = self.grid.width(cell) / sum(self.grid.widths)
        less = (0.9 if self.ruled else 0.8) + cell.before * self.fonts.digit
        width = rf"\dimexpr{share - 0.00005:.4f}\linewidth-{less:.2f}em"
        align = r"\raggedright" if cell.left else r"\centering"
        return rf"\parbox[{anchor}]{{{width}}}{{{align}\strut\hspace{{0pt}}{text}\strut}}"

    def _space(self, digits: float) -> str:
        return rf"{{\kern{digits * self.fonts.digit:.2f}em}}" if digits > 0.01 else ""

    def _notes(self) -> str:
        notes = "".join(f"\n{escaped(note)}\\par" for note in notes_under(self.grid.table))
        size = self.fonts.note
        return rf"{{\fontsize{{{size:g}}}{{{1.2 * size:g}}}\selectfont\raggedright\parskip=2pt{notes}}}"
