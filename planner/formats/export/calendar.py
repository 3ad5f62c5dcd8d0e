"""iCalendar: an event for each window, image or downlink."""

import math
import uuid
from collections import Counter
from datetime import UTC, datetime
from typing import BinaryIO

from icalendar import Calendar, Event

from planner.earth.ellipsoid import wrapped_lon_deg
from planner.earth.time import to_datetime
from planner.formats.export.product import Product
from planner.support.task import Task
from planner.support.version import __version__

_NAMESPACE = uuid.UUID("5d1c1b0e-6a53-4f0c-9b0a-7c2f8e4a91d3")
# Coarse, so that fresher elements move an event and do not add a second one.
_ID_PERIOD_S = 1800
_END = b"END:VCALENDAR\r\n"


def write_ics(product: Product, stream: BinaryIO, task: Task) -> None:
    assert product.events
    now, repeats = datetime.now(UTC), Counter[str]()
    calendar = Calendar(version="2.0", prodid=f"-//Swath Planner//{__version__}//EN")
    stream.write(calendar.to_ical().removesuffix(_END))
    for each in product.events():
        task.report("Writing")
        start_utc_s, stop_utc_s = each.span_utc_s
        key = repr((*each.key, int(start_utc_s // _ID_PERIOD_S)))
        repeats[key] += 1
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, f"{key} {repeats[key]}")))
        event.add("dtstamp", now)
        # A calendar counts whole seconds, so the event is widened to hold the span.
        event.add("dtstart", to_datetime(math.floor(start_utc_s)))
        event.add("dtend", to_datetime(max(math.ceil(stop_utc_s), math.floor(start_utc_s) + 1)))
        event.add("summary", each.title)
        event.add("geo", (each.lat_deg, wrapped_lon_deg(each.lon_deg)))
        event.add("transp", "TRANSPARENT")
        event.add("description", each.description)
        stream.write(event.to_ical())
    stream.write(_END)
