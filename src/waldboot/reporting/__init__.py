"""From stored runs to tables, their comparison with the printed ones, and the reports."""
