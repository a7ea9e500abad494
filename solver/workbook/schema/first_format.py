"""The keys of format 1 in their order. Files of release 1.0 rely on it, so it never changes."""

_KEYS = {
    "settings": "setting value",
    "products": "product price current_price min_price max_price elasticity rise_elasticity cut_elasticity "
    "unit_cost",
    "timber": "timber opening_stock safety_stock tail_use",
    "norms": "product from_date",
    "regions": "region delivery_days max_delay_days",
    "lots": "lot date region timber volume price whole",
    "in_transit": "date timber volume",
    "nodes": "node kind latitude longitude",
    "routes": "origin destination capacity weekly_cost unit_cost week",
    "demand": "week date retailer product demand",
    "calendar": "date daily_capacity warehouse_capacity",
    "price_history": "date",
    "locks": "kind item date value",
}
# Its settings, its item columns and its kinds of lock.
_OTHER_KEYS = {
    "settings": "start_date end_date opening_cash warehouse_capacity daily_capacity fixed_cost_min "
    "fixed_cost_max max_price_change fixed_price_days tail_days demand_spread norm_drift revenue_at",
    "norms": "norm",
    "price_history": "price",
    "locks": "price production purchase",
}


def first_columns(sheet: str) -> list[str]:
    return _KEYS.get(sheet, "").split()


def is_later(sheet: str, key: str) -> bool:
    return key not in (*first_columns(sheet), *_OTHER_KEYS.get(sheet, "").split())
