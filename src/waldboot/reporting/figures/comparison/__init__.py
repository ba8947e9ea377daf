"""The figures of a comparison. Each test gets a line or a panel, so any number stays legible."""
