"""The rows of a sheet in an xlsx, xls or ods workbook."""
