"""Text and figures, as the reports and the analyses of a user's data both show them."""
