"""Clients of outside services: the Central Bank's rates and the tax service's receipts."""
