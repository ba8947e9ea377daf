"""The built-in families, one module each. The module's name is the family's name in a study."""
