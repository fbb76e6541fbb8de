"""Frontol tills: the Priority API and the sales export."""
