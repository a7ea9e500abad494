"""The most that an input may hold."""

MEGABYTE = 1024 * 1024
MAX_FILE_MB = 50
MAX_UNPACKED_MB = 500
MAX_DAYS = 1_100
MAX_ROUTES = 5_000
MAX_DEMAND_CELLS = 1_000_000  # retailers × products × weeks
MAX_RECIPES = 500
MAX_ROWS = {
    "products": 200,
    "timber": 20,
    "machines": 50,
    "lots": 200_000,
    "nodes": 500,
    "orders": 20_000,
    "sales_history": 500_000,
    "lot_history": 500_000,
}

# A sheet is held as one rectangle from A1 to its farthest value, at about 40 bytes a cell.
MAX_AREA = 20_000_000
# A rectangle above this must be mostly in use, or its far corner is taken for a stray value.
FREE_AREA = 2_000_000
MAX_AREA_PER_VALUE = 20
