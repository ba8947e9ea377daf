"""A replication of Rajapaksha and Olive's *Wald Type Tests with the Wrong Dispersion Matrix*."""

__version__ = "0.1.0"
