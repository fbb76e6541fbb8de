"""Users' tables, CSV or XLSX: columns by their headings, rows with their numbers."""

from serving.tables.headings import Column
from serving.tables.table import Row, Table, open_file, open_table, read_table
from serving.tables.values import parse_code, parse_flag, parse_number

__all__ = [
    "Column",
    "Row",
    "Table",
    "open_file",
    "open_table",
    "parse_code",
    "parse_flag",
    "parse_number",
    "read_table",
]
