"""Words and figures. Nothing here affects a number, so none of it counts toward a fingerprint."""
