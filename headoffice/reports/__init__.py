"""What head office reads out of its books: roll-ups, lists and exports."""
