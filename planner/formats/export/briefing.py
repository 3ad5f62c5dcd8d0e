"""The PDF briefing: map, timeline, tables and assumptions."""

import textwrap
from collections.abc import Iterator
from typing import BinaryIO

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from planner.formats.assumptions import assumptions
from planner.formats.export.pages import (
    LEFT,
    WIDTH,
    Heading,
    blank_page,
    table_pages,
)
from planner.formats.export.printed_coverage import coverages_to_print, draw_coverage
from planner.formats.export.printed_map import print_style
from planner.formats.export.product import Product
from planner.formats.export.schedule_pages import schedule_pages
from planner.formats.export.window_pages import window_pages
from planner.scenario.model import Scenario
from planner.support.task import Task


def write_pdf(product: Product, stream: BinaryIO, task: Task) -> None:
    assert product.scenario
    title = product.scenario.name or "Briefing"
    with print_style(product), PdfPages(stream, metadata={"Title": title, "Creator": "Swath Planner"}) as pdf:
        for number, page in enumerate(_pages(product, product.scenario, task), start=1):
            task.report("Writing the briefing")
            page.text(LEFT + WIDTH, 0.025, f"{title[:80]} · page {number}", ha="right", size=7, color="grey")
            pdf.savefig(page)


def _pages(product: Product, scenario: Scenario, task: Task) -> Iterator[Figure]:
    if product.windows is not None:
        yield from window_pages(product, product.windows, task)
    if product.schedule is not None:
        yield from schedule_pages(product, product.schedule, task)
    for coverage in coverages_to_print(product, scenario, task):
        draw_coverage(page := blank_page(f"Coverage of {coverage.region.name[:60]}"), coverage)
        yield page
    rows = [
        ["" if index else subject, line]
        for subject, value in [*product.remarks, *assumptions(scenario)]
        for index, line in enumerate(textwrap.wrap(value, 120))
    ]
    yield from table_pages("Assumptions", [Heading("Subject", 43, False), Heading("", 122, False)], rows)
