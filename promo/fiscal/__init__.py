"""Fiscal receipts: the QR text and the JSON that the tax service holds."""
