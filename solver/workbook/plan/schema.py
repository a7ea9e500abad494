"""The plan's sheets as the reader takes them. Whether a figure keeps the rules is the replay's to say."""

from __future__ import annotations

from dataclasses import replace

from solver.language import Message
from solver.workbook.plan import names
from solver.workbook.plan.names import spellings
from solver.workbook.schema.fields import LARGEST, Column, Kind, Sheet


def _key(key: str, name: Message, kind: Kind = Kind.NAME, refers: str = "") -> Column:
    return Column(key, spellings(name), kind, required=True, refers=refers)


def _figure(key: str, name: Message) -> Column:
    return Column(key, spellings(name), Kind.NUMBER, low=-LARGEST)


def _decision(name: Message) -> Column:
    """A cleared cell means none."""
    return replace(_figure("amount", name), default=0.0, adds_up=True)


def _unread(key: str, name: Message, kind: Kind = Kind.NAME) -> Column:
    return Column(key, spellings(name), kind)


def _sheet(key: str, name: Message, *columns: Column, items: Column | None = None) -> Sheet:
    return Sheet(f"plan_{key}", spellings(name), columns, items=items)


_DATE = _key("date", names.DATE, Kind.DATE)
_WEEK = replace(_key("week", names.WEEK, Kind.WHOLE), low=1)
_PRODUCT = _key("product", names.PRODUCT, refers="products")
_ENDS = (_key("origin", names.FROM, refers="nodes"), _key("destination", names.TO, refers="nodes"))

# fmt: off
PRICES = _sheet("prices", names.PRICES, _DATE,
                items=replace(_figure("price", names.PRICE), required=True, refers="products"))
PRODUCTION = _sheet("production", names.PRODUCTION, _DATE,
                    items=replace(_decision(names.UNITS), refers="products"))
PURCHASES = _sheet("purchases", names.PURCHASES, _key("lot", names.LOT, refers="lots"),
                   _decision(names.VOLUME),
                   _unread("date", names.DATE, Kind.DATE), _unread("arrival", names.ARRIVAL_DATE, Kind.DATE),
                   _unread("region", names.REGION), _unread("timber", names.TIMBER),
                   _figure("price", names.PRICE), _figure("cost", names.COST))
SALES = _sheet("sales", names.SALES, _WEEK, _key("retailer", names.RETAILER, refers="nodes"), _PRODUCT,
               _decision(names.SOLD), _figure("demand", names.DEMAND))
SHIPMENTS = _sheet("shipments", names.SHIPMENTS, _WEEK, *_ENDS, _PRODUCT, _decision(names.UNITS))

STOCK = _sheet("stock", names.STOCK, _DATE, items=replace(_figure("stock", names.VOLUME), refers="timber"))
CASH = _sheet("cash", names.CASH, _DATE, _figure("revenue", names.REVENUE),
              _figure("timber", names.TIMBER_COST),
              _figure("production", names.PRODUCTION_COST), _figure("transport", names.TRANSPORT_COST),
              _figure("fixed", names.FIXED_COST), _figure("cash", names.CLOSING_CASH))
ROUTE_USE = _sheet("route_use", names.ROUTE_USE, _WEEK, *_ENDS, _figure("units", names.UNITS),
                   _figure("capacity", names.CAPACITY), _figure("load", names.LOAD),
                   _figure("cost", names.COST))
# fmt: on


def is_read(sheet: Sheet, column: int) -> bool:
    """Whether a column of a sheet of decisions says what is decided, rather than what follows from it."""
    return sheet.column(column).required or sheet.column(column).key == "amount"
