"""The built-in families, each in the module that has its name, with any sequel of its own."""
