"""The life of a sale: quote, reserve, confirm or cancel, and refund."""
