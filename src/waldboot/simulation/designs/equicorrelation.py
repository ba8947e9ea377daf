"""The papers' way of making variables equally correlated."""

from waldboot.methods.arrays import Array


def equicorrelate(w: Array, psi: float) -> Array:
    """Aw for w of shape (..., m, n), where A has 1 on its diagonal and `psi` elsewhere."""
    return (1 - psi) * w + psi * w.sum(axis=-2, keepdims=True) if psi else w
