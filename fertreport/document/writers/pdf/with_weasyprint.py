"""PDF from the report's HTML, so that an office's CSS applies to it."""

from weasyprint import CSS, HTML
from weasyprint.urls import URLFetcher

from fertreport.document.model import Document
from fertreport.document.writers.html import markup
from fertreport.document.writers.shared.paging import SHEET_PAGES, SHEET_SCALES

VARIANT = "pdf/ua-1"


def pdf_of(document: Document) -> bytes:
    page = HTML(string=markup(document), url_fetcher=URLFetcher(allowed_protocols={"data"}))
    for scale in SHEET_SCALES:
        smaller = [CSS(string=f"body {{ font-size: {scale:.0%} }} figure img {{ max-width: {scale:.0%} }}")]
        laid_out = page.render(stylesheets=smaller if scale < 1 else None, pdf_variant=VARIANT)
        if not document.compact or len(laid_out.pages) <= SHEET_PAGES:
            break
    return bytes(laid_out.write_pdf(pdf_variant=VARIANT))
