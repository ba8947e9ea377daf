"""The `waldboot` command."""
