"""Makes a workbook's tables from Spectrum files or another workbook, with any earlier plans and any provinces."""
