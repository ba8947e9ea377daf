"""From a user's file, frame or array to named columns, and from formulas to matrices."""
