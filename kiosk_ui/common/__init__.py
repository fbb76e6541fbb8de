"""What the kiosk and the cashier's window share: the way to the agent, scanners and labels."""
