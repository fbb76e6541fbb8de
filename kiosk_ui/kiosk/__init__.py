"""The touchscreen kiosk: a card and a receipt in, an answer and a voucher out."""
