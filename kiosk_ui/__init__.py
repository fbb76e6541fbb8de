"""The kiosk and the cashier's window. They reach the agent over HTTP only."""
