"""Every test of means. One sample and one factor are its simplest layouts."""
