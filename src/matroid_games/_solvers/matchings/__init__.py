"""The matching game. It is a flow, so each part puts its question to `flows`."""
