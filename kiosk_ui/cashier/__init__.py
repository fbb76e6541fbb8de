"""The cashier's window: the desks hold the state, and the window draws their `View`."""
