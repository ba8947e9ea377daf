"""Laws that send a batch back to the full bootstrap. Their ties are exact in any arithmetic."""


def signs(rng, shape):
    return rng.choice([-1.0, 1.0], size=shape)


def seldom_signs(rng, shape):
    """Too few runs are tied for the first look to notice."""
    draws = rng.normal(size=shape)
    draws[::25] = signs(rng, draws[::25].shape)
    return draws


def minute(rng, shape):
    return 1e-13 * rng.normal(size=shape)


DISTRIBUTIONS = {"signs": signs, "seldom-signs": seldom_signs, "minute": minute}
