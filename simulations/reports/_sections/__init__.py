"""What every kind of report is put together from: blocks for the PDF, and tables."""
