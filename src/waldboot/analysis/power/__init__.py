"""The power of a study that is still to be done, and the sizes that give a power."""
